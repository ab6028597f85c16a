/* Which move is on offer, and whether it is forced. That depends on the state alone, so a trail replays with no settings. */

typedef struct {
	int item;	/* FS_NONE if there is no move */
	int hop;	/* or FS_FINISH */
	int is_forced;	/* waiting cannot help, so pan does not try it */
} fs_move;

FS_INLINE int fs_can_take(int item, int hop)
{
	return fs_has_room(item, fs_hop[hop].track) && fs_may_enter(item, hop);
}

/* Parking: the hop by which an item can step aside into a store for nothing, or FS_NONE. A scarce carrier is not nothing. */
FS_INLINE int fs_parking_hop(int item)
{
	int hop = fs_place[now.floor.place[item]].parking;
	int from = now.floor.track[item];

	if (!FS_USE_PARKING || hop == FS_NONE || fs_needs_carrier(item))
		return FS_NONE;
	if (from != FS_OUTSIDE && fs_track[from].is_store)
		return FS_NONE;
	return fs_can_take(item, hop) ? hop : FS_NONE;
}

/* A quick visit: the item can be through a single place, and in a store or finished, before a rival arrives.
 * It must leave no trace there, as a set-up would.
 */
static int fs_is_quick_visit(int item, int hop, fs_tick wake_time)
{
	int track = fs_hop[hop].track;
	int next = fs_hop[hop].next;
	int can_step_aside = fs_place[next].parking != FS_NONE || fs_place[next].finishes;
	fs_tick rival_arrives = wake_time - fs_track[track].least_stay;

	if (fs_track[track].capacity != 1 || !can_step_aside || fs_needs_carrier(item) || FS_FAMILY_OF(hop) != FS_NONE)
		return 0;
	return rival_arrives >= fs_hop_end(item, hop, now.floor.clock);
}

/* Whether an item with one way to go gains nothing by waiting: no rival can come, or none in time. */
static int fs_gains_nothing_by_waiting(int item, int hop)
{
	fs_tick wake_time = fs_wake_time(item, hop);

	if (FS_USE_FORCED_MOVES && wake_time == FS_NEVER)
		return 1;
	return FS_USE_QUICK_VISITS && fs_is_quick_visit(item, hop, wake_time);
}

/* The first hop that an item can take, if any. Hops that it may be able to take later count as other ways to go. */
static fs_move fs_best_hop(int item)
{
	fs_move move = { .item = FS_NONE, .hop = FS_NONE, .is_forced = 0 };
	int has_other_way = 0;

	FS_EACH_HOP(hop, now.floor.place[item]) {
		if (fs_is_idle_loop(item, hop))
			continue;
		if (fs_is_asleep(item, hop))
			has_other_way = has_other_way || fs_wake_time(item, hop) != FS_NEVER;
		else if (move.hop == FS_NONE && fs_can_take(item, hop))
			move.hop = hop;
		else
			has_other_way = 1;
	}
	if (move.hop != FS_NONE) {
		move.item = item;
		move.is_forced = !has_other_way && fs_gains_nothing_by_waiting(item, move.hop);
	}
	return move;
}

/* The best move that a due item can make at this instant, if any. */
FS_INLINE fs_move fs_best_move(int item)
{
	fs_move forced = { .item = item, .hop = FS_FINISH, .is_forced = 1 };

	if (fs_place[now.floor.place[item]].finishes)
		return forced;
	forced.hop = fs_parking_hop(item);
	if (forced.hop != FS_NONE)
		return forced;
	return fs_best_hop(item);
}

/* Items on the floor choose before those outside, then the most urgent, and then the lowest. */
FS_INLINE int fs_chooses_before(int item, int other)
{
	int is_outside = now.floor.track[item] == FS_OUTSIDE;
	int other_is_outside = now.floor.track[other] == FS_OUTSIDE;

	if (is_outside != other_is_outside)
		return other_is_outside;
	if (FS_TARDINESS && fs_leeway(item) != fs_leeway(other))
		return fs_leeway(item) < fs_leeway(other);
	return item < other;
}

/* A forced move if there is one, or else the move of the item that chooses first, if any. Needs fs_read_floor. */
static fs_move fs_next_move(void)
{
	fs_move choice = { .item = FS_NONE, .hop = FS_NONE, .is_forced = 0 };

	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];
		fs_move move;

		if (!fs_is_due(item))
			continue;
		move = fs_best_move(item);
		if (move.is_forced)
			return move;
		if (move.item != FS_NONE && (choice.item == FS_NONE || fs_chooses_before(item, choice.item)))
			choice = move;
	}
	return choice;
}

/* Clears all that belongs to an offer, so that states which differ in nothing else are one. */
static void fs_withdraw_offer(int phase)
{
	now.phase = phase;
	now.item = 0;
	now.floor.hop = 0;
	now.floor.from = FS_GOAL;
	now.floor.to = FS_GOAL;
	now.floor.may_wait = 0;
	now.floor.must_wait = 0;
	now.floor.deviating_answer = FS_NO_ANSWER;
}

/* Writes the next move into the state, or the phase that follows if there is none. Needs fs_read_floor. */
static void fs_make_offer(void)
{
	fs_move move = fs_next_move();

	if (fs_view.unfinished == 0) {
		fs_withdraw_offer(Done);
	} else if (move.item == FS_NONE) {
		fs_withdraw_offer(fs_next_event() <= FS_HORIZON ? Idle : Cut);
	} else {
		fs_withdraw_offer(Moving);
		now.item = move.item;
		now.floor.from = now.floor.track[move.item];
		now.floor.may_wait = !move.is_forced;
		if (move.hop != FS_FINISH) {
			now.floor.hop = move.hop;
			now.floor.to = fs_hop[move.hop].track;
		}
	}
}
