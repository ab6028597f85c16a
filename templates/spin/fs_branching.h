/* What happens at a choice: the branch is cut, or pan is told which answer to try first. None of it acts in a replay. */

/* The bounds are dear, and seldom cut while most items are outside. A run that proves nothing skips them while those
 * would fill the carriers twice, of which no more than this many count.
 */
#define FS_MOST_CARRIERS_COUNTED 12
/* Where pan only follows a guide, the dear tests are made for one item in this many. */
#define FS_GUIDED_TEST_STRIDE 4

/* Set with the offer, and read by the first guard that pan tries after it. */
static int fs_tries_waiting_first;

static int fs_may_beat_incumbent(void)
{
	int is_heuristic = fs_beam.width || fs_guide.moves;
	int outside = fs_view.unfinished - fs_view.on_floor;

	if (is_heuristic && FS_TARDINESS)
		return now.floor.clock <= FS_SERIAL_MAKESPAN && fs_beats_incumbent(fs_cost_at_earliest(fs_view.unfinished));
	if (is_heuristic && outside > 2 * FS_MIN(now.carriers, FS_MOST_CARRIERS_COUNTED))
		return now.floor.clock < fs_run.limit.first;
	return fs_beats_incumbent(fs_lower_bound());
}

/* Dominance is tested once between two moves. Tested more often, a state would cut its own waiting child. */
static int fs_is_worth_searching(int has_moved)
{
	if (!fs_bound_items() || !fs_may_beat_incumbent())
		return 0;
	if (has_moved && fs_is_dominated())
		return 0;
	return !fs_beam.width || fs_enters_beam();
}

/* Whether a hop that the item cannot take yet promises an earlier finish than the one on offer. Needs fs_bound_items. */
static int fs_better_way_opens_soon(void)
{
	int item = now.item;
	fs_item_bound offered = fs_bound_via(item, now.floor.hop, now.floor.clock);

	FS_EACH_HOP(hop, now.floor.place[item]) {
		fs_item_bound later;

		if (fs_is_asleep(item, hop) || fs_can_take(item, hop))
			continue;
		later = fs_bound_via(item, hop, fs_room_time(item, fs_hop[hop].track));
		if (later.finish < offered.finish)
			return 1;
	}
	return 0;
}

static fs_answer fs_likelier_answer(void)
{
	int waits = fs_better_way_opens_soon();

	if (fs_run.noise && fs_chance(fs_run.noise))
		waits = !waits;
	return waits ? FS_WAIT : FS_MOVE;
}

static void fs_allow_only(fs_answer answer)
{
	now.floor.may_wait = answer == FS_WAIT;
	now.floor.must_wait = answer == FS_WAIT;
}

/* A run with a guide tries the other answer only by chance, and counts it as a deviation. */
static void fs_try_first(fs_answer answer)
{
	if (fs_guide.moves && !fs_may_deviate()) {
		fs_allow_only(answer);
		return;
	}
	fs_tries_waiting_first = answer == FS_WAIT;
	if (fs_guide.moves)
		now.floor.deviating_answer = answer == FS_WAIT ? FS_MOVE : FS_WAIT;
}

/* `has_moved` tells whether this is the first choice since a move. */
static void fs_branch(int has_moved)
{
	fs_answer advice;
	int is_tested;

	if (fs_has_prefix()) {
		fs_allow_only(fs_prefix_waits() ? FS_WAIT : FS_MOVE);
		return;
	}
	advice = fs_guide.moves ? fs_guide_answer() : FS_NO_ANSWER;
	is_tested = advice == FS_NO_ANSWER || (has_moved && now.item % FS_GUIDED_TEST_STRIDE == 0);
	if (is_tested && !fs_is_worth_searching(has_moved))
		fs_withdraw_offer(Cut);
	else
		fs_try_first(advice == FS_NO_ANSWER ? fs_likelier_answer() : advice);
}
