/* Short runs that look for a better schedule and prove nothing. The driver sets them up through the environment.
 *
 * FS_PREFIX  the answers of the best trail up to some time, which pan must repeat: 1 to move, 0 to wait.
 * FS_WIDTH   after that, a state is cut unless it is among this many best so far for its time.
 * FS_SOFTNESS, FS_PROGRESS, FS_BACKLOG, FS_IMPATIENCE, FS_PACE   weights of the score, in thousandths.
 */

#define FS_LAYERS 8192

static const char *fs_prefix = "";
static int fs_width;
static fs_tick fs_layer_ticks;
static double fs_scale, fs_softness, fs_progress, fs_backlog, fs_impatience;
/* By layer of time: the best scores so far, sorted. */
static fs_tick *fs_layer[FS_LAYERS];
static int fs_layer_length[FS_LAYERS];

static void fs_read_neighbourhood(void)
{
	int i;

	if (getenv("FS_PREFIX"))
		fs_prefix = getenv("FS_PREFIX");
	for (i = 0; i < FS_ITEMS; i++)
		fs_scale += (double)fs_place[fs_item[i].origin].remaining / FS_ITEMS;
	fs_scale = FS_MAX(fs_scale, 1);
	fs_width = fs_setting("FS_WIDTH", 0);
	fs_layer_ticks = FS_MAX(1 + (fs_tick)(fs_scale / 100), 1 + FS_MIN(fs_limit[0], FS_HORIZON) / FS_LAYERS);
	fs_softness = FS_MAX(fs_setting("FS_SOFTNESS", 0), 1) * fs_scale / 1000;
	fs_progress = (double)fs_setting("FS_PROGRESS", 0) / fs_setting("FS_PACE", 1000);
	fs_backlog = fs_setting("FS_BACKLOG", 0) / 1000.0;
	fs_impatience = fs_setting("FS_IMPATIENCE", 0) * fs_scale / 1000;
}

/* The larger of two values, and a little more where they are close. */
static double fs_soft_max(double a, double b)
{
	double closeness = 1 - (a > b ? a - b : b - a) / (4 * fs_softness);

	return FS_MAX(a, b) + (closeness > 0 ? 0.7 * fs_softness * closeness * closeness : 0);
}

/* When a group can end, blended with when it could if it were never starved. 0 if it has no work left. */
static double fs_group_outlook(int group)
{
	static fs_job jobs[2 * FS_ITEMS];
	fs_tick tail = FS_NEVER;
	double work = 0, end = 0;
	int k, n = fs_gather(group, jobs, 1);

	fs_sort_by_head(jobs, n);
	for (k = 0; k < n; k++) {
		work += (double)jobs[k].work / fs_group_capacity[group];
		tail = FS_MIN(tail, jobs[k].tail);
		end = FS_MAX(end, jobs[k].head + work + tail);
	}
	return n ? end + fs_backlog * (now.f.clock + work + tail - end) : 0;
}

/* How promising the state is as seen at `time`; lower is better. Unlike a bound, every group and item counts in it. */
static double fs_score(fs_tick time)
{
	double end = 0, left = 0, total = now.f.total;
	int k;

	for (k = 0; k < fs_unfinished; k++) {
		int i = fs_order[k];

		left += fs_finish[i] - (k < fs_afloat ? time : fs_earliest[i]) + (now.f.asleep[i][0] & 1) * fs_impatience;
		total += fs_finish[i];
		if (k < fs_afloat || fs_unfinished <= 2 * now.carriers)
			end = fs_soft_max(end, fs_finish[i]);
	}
	for (k = 0; k < FS_GROUPS; k++)
		end = fs_soft_max(end, fs_group_outlook(k));
	return end + fs_progress * left + (FS_TOTAL ? (FS_MAKESPAN ? 0.2 : 1) * total / FS_ITEMS : 0);
}

/* Needs fs_estimate. */
static int fs_is_among_best(void)
{
	int layer = FS_MIN(now.f.clock / fs_layer_ticks, FS_LAYERS - 1);
	fs_tick score = fs_score(layer * fs_layer_ticks) * 1e6 / fs_scale;

	if (fs_layer_length[layer] == fs_width && score >= fs_layer[layer][fs_width - 1])
		return 0;
	if (!fs_layer[layer] && !(fs_layer[layer] = malloc(fs_width * sizeof score)))
		return 0;
	fs_layer_length[layer] = fs_insert(fs_layer[layer], fs_layer_length[layer], fs_width, score);
	return 1;
}
