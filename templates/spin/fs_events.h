/* What moves and the clock do to the state, in every timed model. */

static void fs_set_ready_time(int item, fs_tick time)
{
	now.floor.ready[item] = time;
#if FS_LVT
	now.remaining[item] = FS_MIN(time - now.floor.clock, INT32_MAX);
#endif
}

/* Sets the clock, the items and the stations as they are before the first move. Promela fills the channels. */
static void fs_place_items(void)
{
	now.floor.clock = FS_NOW;
	for (int item = 0; item < FS_ITEMS; item++) {
		now.floor.track[item] = fs_item[item].first_track;
		now.floor.place[item] = fs_item[item].origin;
		fs_set_ready_time(item, fs_item[item].release);
	}
	for (int station = 0; station < FS_STATIONS; station++) {
		FS_SETUP_SINCE(station) = fs_station[station].first_since;
		FS_IS_HELD(station) = fs_station[station].is_held_at_first;
	}
}

/* Whether a ready item may begin a hop at this instant, given room. */
FS_INLINE int fs_may_enter(int item, int hop)
{
	return fs_earliest_entry(item, hop, now.floor.clock) <= now.floor.clock;
}

static void fs_book_finish(int item)
{
	fs_cost cost = fs_cost_so_far();

	fs_charge(&cost, item, now.floor.clock);
	fs_store_cost(cost);
	now.floor.track[item] = FS_GOAL;
	/* Finished items are all alike, so that states which differ in nothing else are one. */
	now.floor.place[item] = 0;
}

/* An item takes a hop, or FS_FINISH. False if it would pass the horizon, which the state cannot hold. */
static int fs_book(int item, int hop)
{
	fs_tick end = hop == FS_FINISH ? now.floor.clock : fs_hop_end(item, hop, now.floor.clock);

	Printf("MOVE %lld %d %d\n", (long long)now.floor.clock, item, hop);
	if (end > FS_HORIZON)
		return 0;
	fs_set_ready_time(item, end);
	if (FS_STATIONS)
		fs_release_station(item);
	if (hop == FS_FINISH) {
		fs_book_finish(item);
	} else {
		now.floor.track[item] = fs_hop[hop].track;
		now.floor.place[item] = fs_hop[hop].next;
		if (FS_STATIONS)
			fs_occupy_station(hop, end);
	}
	return 1;
}

/* The hop that the state names, or FS_FINISH. */
FS_INLINE int fs_chosen_hop(void)
{
	return now.floor.to == FS_GOAL ? FS_FINISH : now.floor.hop;
}

/* Is a hop's track open, and its station set up, at this instant? */
#define fs_is_open_for(item, hop) (fs_opening(item, hop, now.floor.clock) <= now.floor.clock)
#define fs_is_set_up_for(hop) (fs_set_up_by(hop) <= now.floor.clock)

/* The next time at which a set-up ends, a track opens or an unbroken stay fits for a due item.
 * A hop that sleeps or has no room needs another item's move first.
 */
static fs_tick fs_next_opening(int item)
{
	fs_tick next = FS_NEVER;

	FS_EACH_HOP(hop, now.floor.place[item]) {
		fs_tick entry;

		if (fs_is_asleep(item, hop) || !fs_has_room(item, fs_hop[hop].track))
			continue;
		entry = fs_earliest_entry(item, hop, now.floor.clock);
		if (entry > now.floor.clock)
			next = FS_MIN(next, entry);
	}
	return next;
}

/* The next time at which a move may become possible by itself, or FS_NEVER. Needs fs_read_floor. */
static fs_tick fs_next_event(void)
{
	fs_tick next = FS_NEVER;

	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];
		fs_tick event;

		if (fs_view.ahead[item] != FS_NONE)
			continue;
		event = fs_ready_time(item);
		if (event <= now.floor.clock)
			event = FS_USE_PROMPT_ENTRY || !fs_is_due(item) ? FS_NEVER : fs_next_opening(item);
		next = FS_MIN(next, event);
	}
	return next;
}

/* Under LVT, the clock process has just counted every item's remaining time down by one. */
static void fs_pass_time(void)
{
	now.floor.clock = FS_LVT ? now.floor.clock + 1 : fs_next_event();
}
