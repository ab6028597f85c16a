/* Sleeping moves. A move that an item has put off sleeps until another item has gone first. All needs fs_read_floor. */

/* A set knows a hop by its rank among the hops from its place. */
FS_INLINE int fs_set_has(const fs_hop_set *set, int rank)
{
	return (set->bytes[rank / 8] >> (rank % 8)) & 1;
}

FS_INLINE void fs_set_add(fs_hop_set *set, int rank)
{
	set->bytes[rank / 8] |= 1 << (rank % 8);
}

FS_INLINE void fs_set_remove(fs_hop_set *set, int rank)
{
	set->bytes[rank / 8] &= ~(1 << (rank % 8));
}

FS_INLINE int fs_is_subset(const fs_hop_set *part, const fs_hop_set *whole)
{
	for (size_t byte = 0; byte < sizeof part->bytes; byte++)
		if (part->bytes[byte] & ~whole->bytes[byte])
			return 0;
	return 1;
}

FS_INLINE int fs_hop_rank(int item, int hop)
{
	return hop - fs_place[now.floor.place[item]].first_hop;
}

FS_INLINE int fs_is_asleep(int item, int hop)
{
	return fs_set_has(&now.floor.asleep[item], fs_hop_rank(item, hop));
}

static void fs_put_to_sleep(int item, int hop)
{
	fs_set_add(&now.floor.asleep[item], fs_hop_rank(item, hop));
}

/* Whether it can matter who enters a track first. In a store, items never hinder each other. */
FS_INLINE int fs_is_contested(int track)
{
	return !(FS_USE_STORES && fs_track[track].is_store);
}

/* An item has entered a track. That wakes the moves into it, and all launches if the item took a scarce carrier. */
static void fs_wake_moves(int track, int took_carrier)
{
	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];
		int lost_carrier = took_carrier && rank >= fs_view.on_floor;

		if (!fs_is_ready(item))
			continue;
		FS_EACH_HOP(hop, now.floor.place[item])
			if (lost_carrier || (fs_hop[hop].track == track && fs_is_contested(track)))
				fs_set_remove(&now.floor.asleep[item], fs_hop_rank(item, hop));
	}
}

/* An idle loop leads back to the same place, and neither frees a contested track nor lets others pass.
 * Nor does it let a set-up begin, as passing through a station after work there does.
 */
FS_INLINE int fs_is_idle_loop(int item, int hop)
{
	int from = now.floor.track[item];

	if (!FS_USE_IDLE_LOOP_CUTS || fs_hop[hop].next != now.floor.place[item] || from == FS_OUTSIDE)
		return 0;
	return fs_track[from].is_store || (fs_hop[hop].track == from && !fs_track[from].fifo && !fs_holds_station(item));
}

/* Whether two items are on one track, or in one launch queue. */
FS_INLINE int fs_share_line(int item, int other)
{
	int track = now.floor.track[item];

	return now.floor.track[other] == track && (track != FS_OUTSIDE || fs_item[other].queue == fs_item[item].queue);
}

/* A lower bound on when an item can enter a track, or FS_NEVER. */
FS_INLINE fs_tick fs_arrival_time(int item, int track)
{
	fs_tick travel = FS_HAS_REACH ? fs_reach[now.floor.place[item] * FS_TRACKS + track] : 0;

	return travel == FS_NONE ? FS_NEVER : fs_ready_from_now(item) + travel;
}

/* A lower bound on when a move could be made, were it asleep: a rival must go first. FS_NEVER if none can. */
static fs_tick fs_wake_time(int item, int hop)
{
	int from = now.floor.track[item];
	int track = fs_hop[hop].track;
	int needs_carrier = fs_needs_carrier(item);
	int is_contested = fs_is_contested(track);
	int blocks_line = from == FS_OUTSIDE || fs_track[from].fifo || fs_track[from].capacity == 1;
	fs_tick rival_stay = fs_track[track].capacity == 1 ? fs_track[track].least_stay : 0;
	fs_tick soonest = FS_NEVER;

	if (!FS_USE_WAKE_TIMES)
		return now.floor.clock;
	if (!needs_carrier && (!is_contested || (blocks_line && fs_track[track].feeder == from)))
		return FS_NEVER;
	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int rival = fs_view.items[rank];
		fs_tick wakes = FS_NEVER;

		if (rival == item || (blocks_line && fs_share_line(item, rival)))
			continue;
		if (needs_carrier && now.floor.track[rival] == FS_OUTSIDE)
			wakes = fs_ready_from_now(rival);
		else if (is_contested)
			wakes = fs_arrival_time(rival, track) + rival_stay;
		soonest = FS_MIN(soonest, wakes);
	}
	return soonest;
}
