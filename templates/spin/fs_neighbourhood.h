/* A beam search in the neighbourhood of the incumbent: a short run that proves nothing. The driver sets it up.
 *
 * FS_PREFIX  the answers of the incumbent's trail up to some time, which pan must repeat: 1 to move, 0 to wait.
 * FS_WIDTH   after that, a state is cut unless it is among this many best so far for its time.
 * FS_SOFTNESS, FS_PROGRESS, FS_BACKLOG, FS_IMPATIENCE, FS_DUE_DATES, FS_PACE   weights of the score, in thousandths.
 */

/* States compete within a layer of time. This many layers keep the beam's memory small on a long batch. */
#define FS_LAYERS 8192
/* Within a mean trip there are at most this many, so that a layer holds states enough to choose from. */
#define FS_LAYERS_PER_TRIP 100
/* Scores are kept as whole numbers, in millionths of a mean trip. */
#define FS_SCORE_UNITS 1e6
/* The soft maximum mimics log(exp(a) + exp(b)): that adds about ln 2 where a = b, and next to nothing 4 apart. */
#define FS_SOFT_BONUS 0.7
#define FS_SOFT_RANGE 4
/* The weight of the mean finish time in a score, where the total only breaks ties. */
#define FS_TIE_WEIGHT 0.2

/* The mean time that an item needs alone, at least 1: the yardstick of the heuristics. */
static double fs_mean_trip;

static struct {
	const char *prefix;	/* the answers that are still to be repeated */
	int width;	/* 0 in a run that is no beam search */
	fs_tick layer_ticks;
	double softness;	/* how close two ends must be for both to count */
	double progress;	/* the weight of the time that the items still need */
	double backlog;	/* how far a group's end is taken as if it were never starved */
	double impatience;	/* the penalty for an item that has put off its best hop */
	double due_dates;	/* the weight of the mean tardiness */
	fs_tick *scores[FS_LAYERS];	/* by layer: the best so far, sorted */
	int score_count[FS_LAYERS];
} fs_beam;

static void fs_read_neighbourhood(void)
{
	const char *prefix = getenv("FS_PREFIX");
	fs_tick span = FS_TARDINESS ? FS_SERIAL_MAKESPAN : FS_MIN(fs_run.limit.first, FS_HORIZON);

	for (int item = 0; item < FS_ITEMS; item++)
		fs_mean_trip += (double)fs_place[fs_item[item].origin].remaining / FS_ITEMS;
	fs_mean_trip = FS_MAX(fs_mean_trip, 1);
	fs_beam.prefix = prefix ? prefix : "";
	fs_beam.width = fs_setting("FS_WIDTH", 0);
	fs_beam.layer_ticks = 1 + FS_MAX((fs_tick)(fs_mean_trip / FS_LAYERS_PER_TRIP), span / FS_LAYERS);
	fs_beam.softness = FS_MAX(fs_setting("FS_SOFTNESS", 0), 1) * fs_mean_trip / 1000;
	fs_beam.progress = (double)fs_setting("FS_PROGRESS", 0) / fs_setting("FS_PACE", 1000);
	fs_beam.backlog = fs_setting("FS_BACKLOG", 0) / 1000.0;
	fs_beam.impatience = fs_setting("FS_IMPATIENCE", 0) * fs_mean_trip / 1000;
	fs_beam.due_dates = fs_setting("FS_DUE_DATES", 0) / 1000.0;
}

FS_INLINE int fs_has_prefix(void)
{
	return fs_beam.prefix && *fs_beam.prefix;
}

/* Uses up the next answer of the prefix, and tells whether it is to wait. */
static int fs_prefix_waits(void)
{
	char answer = *fs_beam.prefix;

	fs_beam.prefix++;
	return answer == '0';
}

/* The larger of two values, and a little more where they are close. */
static double fs_soft_max(double one, double other)
{
	double distance = one > other ? one - other : other - one;
	double closeness = 1 - distance / (FS_SOFT_RANGE * fs_beam.softness);
	double bonus = closeness > 0 ? FS_SOFT_BONUS * fs_beam.softness * closeness * closeness : 0;

	return FS_MAX(one, other) + bonus;
}

/* When a group can end, blended with when it could if it were never starved. 0 if it has no work left. */
static double fs_estimate_group_end(int group)
{
	static fs_job jobs[FS_MOST_JOBS];
	int count = fs_list_floor_jobs(group, jobs);
	fs_tick tail = FS_NEVER;
	double work = 0;
	double end = 0;

	count += fs_list_visits_as_one(group, fs_view.on_floor, jobs + count);
	if (count == 0)
		return 0;
	fs_sort_latest_head_first(jobs, count);
	for (const fs_job *job = jobs; job < jobs + count; job++) {
		work += (double)job->work / fs_group_capacity[group];
		tail = FS_MIN(tail, job->tail);
		end = FS_MAX(end, job->head + work + tail);
	}
	end += fs_beam.backlog * (now.floor.clock + work + tail - end);
	return FS_STATIONS && fs_group_station[group] != FS_NONE ? end + fs_setups_to_come(group).in_between : end;
}

/* Unlike in a bound, every group counts in this. Items outside count only in the last two rounds of the carriers. */
static double fs_estimate_makespan(void)
{
	int count = fs_view.unfinished <= 2 * now.carriers ? fs_view.unfinished : fs_view.on_floor;
	double end = 0;

	for (int rank = 0; rank < count; rank++)
		end = fs_soft_max(end, fs_earliest[fs_view.items[rank]].finish);
	for (int group = 0; group < FS_GROUPS; group++)
		end = fs_soft_max(end, fs_estimate_group_end(group));
	return end;
}

/* The time that all items must still spend on the floor, as seen at `time`. */
static double fs_estimate_time_left(fs_tick time)
{
	double sum = 0;

	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];
		fs_tick since = rank < fs_view.on_floor ? time : fs_earliest[item].move;
		int has_put_off_best_hop = fs_set_has(&now.floor.asleep[item], 0);

		sum += fs_earliest[item].finish - since + has_put_off_best_hop * fs_beam.impatience;
	}
	return sum;
}

/* The weighted modified due date of the textbooks, counted from now. The item with the least is the most urgent. */
static fs_tick fs_leeway(int item)
{
	fs_tick until_due = fs_item[item].due - now.floor.clock;

	if (fs_item[item].weight == 0)
		return FS_NEVER;
	return FS_MAX(until_due, fs_place[now.floor.place[item]].remaining) / fs_item[item].weight;
}

/* The tardiness if the items outside finish at even intervals, the most urgent first and the last at `makespan`. */
static double fs_estimate_tardiness(double makespan)
{
	static fs_tick leeways[FS_ITEMS];
	static int queue[FS_ITEMS];
	fs_cost cost = fs_cost_at_earliest(fs_view.on_floor);
	int count = 0;

	for (int rank = fs_view.on_floor; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];
		int slot;

		leeways[item] = fs_leeway(item);
		for (slot = count; slot > 0 && leeways[queue[slot - 1]] > leeways[item]; slot--)
			queue[slot] = queue[slot - 1];
		queue[slot] = item;
		count++;
	}
	for (int slot = 0; slot < count; slot++) {
		fs_tick earliest = fs_earliest[queue[slot]].finish;
		double delay = FS_MAX(makespan - earliest, 0) * (slot + 1) / count;

		fs_charge(&cost, queue[slot], earliest + delay);
	}
	return cost.tardiness;
}

/* How promising the state is as seen at `time`. Lower is better. */
static double fs_score(fs_tick time)
{
	double makespan = fs_estimate_makespan();
	double score = makespan + fs_beam.progress * fs_estimate_time_left(time);

	if (FS_TARDINESS)
		score += fs_beam.due_dates * fs_estimate_tardiness(makespan) / FS_ITEMS;
	if (FS_TOTAL) {
		double weight = FS_MAKESPAN ? FS_TIE_WEIGHT : 1;

		score += weight * fs_summed_part(fs_cost_at_earliest(fs_view.unfinished)) / FS_ITEMS;
	}
	return score;
}

/* Whether the state is among the best of its layer so far. If so, it takes a place there. Needs fs_bound_items. */
static int fs_enters_beam(void)
{
	int layer = FS_MIN(now.floor.clock / fs_beam.layer_ticks, FS_LAYERS - 1);
	int count = fs_beam.score_count[layer];
	double exact_score = fs_score(layer * fs_beam.layer_ticks) * FS_SCORE_UNITS / fs_mean_trip;
	fs_tick score = FS_MIN(exact_score, FS_NEVER);

	if (count == fs_beam.width && score >= fs_beam.scores[layer][count - 1])
		return 0;
	if (!fs_beam.scores[layer])
		fs_beam.scores[layer] = malloc(fs_beam.width * sizeof score);
	if (!fs_beam.scores[layer])
		return 0;
	fs_beam.score_count[layer] = fs_insert_sorted(fs_beam.scores[layer], count, fs_beam.width, score);
	return 1;
}
