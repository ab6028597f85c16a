/* Lower bounds for each item by itself. The other bounds and dominance build on them. */

typedef struct {
	fs_tick move;	/* no earlier can the item make its next move */
	fs_tick finish;	/* no earlier can it finish */
} fs_item_bound;

/* By item, as of the last call of fs_bound_items. */
static fs_item_bound fs_earliest[FS_ITEMS];

/* A lower bound on when a track has room for an item. */
static fs_tick fs_room_time(int item, int track)
{
	fs_tick soonest = FS_NEVER;

	if (fs_has_room(item, track))
		return now.floor.clock;
	for (int position = 0; position < fs_leaders(track); position++) {
		fs_tick leaves = fs_earliest[fs_item_at(track, position)].move;

		soonest = FS_MIN(soonest, leaves);
	}
	return soonest;
}

/* A lower bound on when a station's next set-up can begin. */
static fs_tick fs_earliest_setup_start(int station)
{
	if (FS_IS_HELD(station)) {
		int holder = fs_item_at(fs_station[station].track, 0);

		if (!fs_may_stay(holder))
			return fs_earliest[holder].move;
	}
	return FS_SETUP_SINCE(station);
}

/* A lower bound on when a hop's station is set up for it, whatever other items do. 0 if it needs no set-up. */
static fs_tick fs_earliest_set_up(int hop)
{
	int track = fs_hop[hop].track;
	int station = FS_STATION_OF(track);

	if (!FS_USE_DELAY_BOUNDS || FS_FAMILY_OF(hop) == FS_NONE)
		return 0;
	return fs_after(FS_TIMETABLE_OF(track), fs_earliest_setup_start(station), fs_least_setup_time(station, FS_FAMILY_OF(hop)));
}

/* The bounds of an item that takes a hop, no earlier than `wanted`. */
FS_INLINE fs_item_bound fs_bound_via(int item, int hop, fs_tick wanted)
{
	fs_tick set_up = FS_STATIONS ? fs_earliest_set_up(hop) : 0;
	fs_item_bound bound;

	bound.move = fs_opening(item, hop, FS_MAX(wanted, set_up));
	bound.finish = fs_hop_end(item, hop, bound.move) + fs_place[fs_hop[hop].next].remaining;
	return bound;
}

/* The bounds of an item that is first in line and free from `start` on: the best over its hops. */
FS_INLINE fs_item_bound fs_bound_over_hops(int item, fs_tick start)
{
	fs_item_bound best = { .move = FS_NEVER, .finish = FS_NEVER };

	FS_EACH_HOP(hop, now.floor.place[item]) {
		fs_item_bound bound;
		fs_tick wanted;

		if (fs_is_idle_loop(item, hop))
			continue;
		wanted = fs_room_time(item, fs_hop[hop].track);
		if (fs_is_asleep(item, hop)) {
			fs_tick wakes = fs_wake_time(item, hop);

			wanted = FS_MAX(wanted, wakes);
		}
		bound = fs_bound_via(item, hop, FS_MAX(wanted, start));
		best.move = FS_MIN(best.move, bound.move);
		best.finish = FS_MIN(best.finish, bound.finish);
	}
	return best;
}

/* The bounds of an item that has a carrier from `has_carrier` on. Needs those of the item ahead. */
FS_INLINE fs_item_bound fs_bound_item(int item, fs_tick has_carrier)
{
	int place = now.floor.place[item];
	int ahead = fs_view.ahead[item];
	fs_tick ready = fs_ready_time(item);
	fs_item_bound bound;

	bound.move = FS_MAX(has_carrier, ready);
	if (ahead != FS_NONE)
		bound.move = FS_MAX(bound.move, fs_earliest[ahead].move);
	else if (!fs_place[place].finishes)
		return fs_bound_over_hops(item, bound.move);
	bound.finish = bound.move + fs_place[place].remaining;
	return bound;
}

/* The weakest bounds, for the first `count` items of the view: nothing happens before an item is ready. */
static void fs_bound_by_ready_times(int count)
{
	for (int rank = 0; rank < count; rank++) {
		int item = fs_view.items[rank];

		fs_earliest[item].move = fs_ready_from_now(item);
		fs_earliest[item].finish = fs_earliest[item].move;
	}
}

/* Fills in fs_earliest. False if some item cannot finish within the horizon. Needs fs_read_floor. */
static int fs_bound_items(void)
{
	fs_tick carrier_free = fs_view.on_floor < now.carriers ? now.floor.clock : FS_NEVER;

	if (!FS_USE_ITEM_BOUNDS) {
		fs_bound_by_ready_times(fs_view.unfinished);
		return 1;
	}
	/* An item may wait for the room of one that comes later in the view. */
	fs_bound_by_ready_times(fs_view.on_floor);
	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];
		int is_on_floor = rank < fs_view.on_floor;
		fs_item_bound bound = fs_bound_item(item, is_on_floor ? now.floor.clock : carrier_free);

		if (bound.finish > FS_HORIZON)
			return 0;
		fs_earliest[item] = bound;
		if (is_on_floor)
			carrier_free = FS_MIN(carrier_free, bound.finish);
	}
	return 1;
}

/* Adds the earliest finishes of the first `count` items of the view to the cost so far. */
static fs_cost fs_cost_at_earliest(int count)
{
	fs_cost cost = fs_cost_so_far();

	for (int rank = 0; rank < count; rank++) {
		int item = fs_view.items[rank];

		fs_charge(&cost, item, fs_earliest[item].finish);
	}
	return cost;
}
