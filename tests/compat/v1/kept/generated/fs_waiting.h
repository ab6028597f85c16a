/* Sleeping moves, and how long they and full tracks must keep an item waiting. */

/* By item: no earlier can it make its next move, and no earlier can it finish. */
static fs_tick fs_earliest[FS_ITEMS], fs_finish[FS_ITEMS];

static int fs_is_asleep(int i, int hop)
{
	int bit = hop - fs_place[now.f.place[i]].first_hop;

	return now.f.asleep[i][bit / 8] >> bit % 8 & 1;
}

static void fs_set_asleep(int i, int hop, int asleep)
{
	int bit = hop - fs_place[now.f.place[i]].first_hop;

	now.f.asleep[i][bit / 8] = (now.f.asleep[i][bit / 8] & ~(1 << bit % 8)) | asleep << bit % 8;
}

/* A hop back to the same place gains nothing, unless it frees the track or lets others pass. */
static int fs_is_pointless(int i, int hop)
{
	int on = now.f.on[i];

	return fs_hop[hop].next == now.f.place[i] && (fs_track[on].open || (fs_hop[hop].track == on && !fs_track[on].fifo));
}

/* The earliest time at which a move could be made, were it asleep: another item must go first. */
static fs_tick fs_wake_time(int i, int hop)
{
	int k, track = fs_hop[hop].track, on = now.f.on[i];
	int wants_carrier = on == FS_OUTSIDE && fs_carriers_bind();
	int in_line = on == FS_OUTSIDE || fs_track[on].fifo || fs_track[on].capacity == 1;
	fs_tick soonest = FS_NEVER, stay = fs_track[track].capacity == 1 ? fs_track[track].least_stay : 0;

	if (!wants_carrier && (fs_track[track].open || (in_line && fs_track[track].feeder == on)))
		return FS_NEVER;
	for (k = 0; k < fs_unfinished; k++) {
		int other = fs_order[k];
		fs_tick leaves = FS_MAX(now.f.clock, fs_ready(other));
		fs_tick way = FS_HAS_REACH ? fs_reach[now.f.place[other] * FS_TRACKS + track] : 0;
		int same_line = now.f.on[other] == on && (on != FS_OUTSIDE || fs_item[other].queue == fs_item[i].queue);

		if (other == i || (in_line && same_line))
			continue;
		if (wants_carrier && now.f.on[other] == FS_OUTSIDE)
			soonest = FS_MIN(soonest, leaves);
		else if (way >= 0 && !fs_track[track].open)
			soonest = FS_MIN(soonest, leaves + way + stay);
	}
	return soonest;
}

/* The earliest time at which a track can have room for an item. */
static fs_tick fs_room_time(int i, int track)
{
	fs_tick soonest = FS_NEVER;
	int slot;

	if (fs_has_room(i, track))
		return now.f.clock;
	for (slot = 0; slot < (fs_track[track].fifo ? 1 : fs_count[track]); slot++)
		soonest = FS_MIN(soonest, fs_earliest[fs_order[fs_first[track] + slot]]);
	return soonest;
}

/* Fills in fs_earliest and fs_finish. False if some item can never move again. */
static int fs_estimate(void)
{
	fs_tick carrier_free = fs_afloat < now.carriers ? now.f.clock : FS_NEVER;
	int k, hop;

	for (k = 0; k < fs_afloat; k++)
		fs_earliest[fs_order[k]] = FS_MAX(now.f.clock, fs_ready(fs_order[k]));
	for (k = 0; k < fs_unfinished; k++) {
		int i = fs_order[k], place = now.f.place[i];
		fs_tick start = FS_MAX(k < fs_afloat ? now.f.clock : carrier_free, fs_ready(i));
		fs_tick moves = FS_NEVER, finishes = FS_NEVER;

		if (fs_ahead[i] >= 0)
			start = FS_MAX(start, fs_earliest[fs_ahead[i]]);
		if (fs_place[place].finishes || fs_ahead[i] >= 0)
			moves = start, finishes = start + fs_place[place].remaining;
		else FS_EACH_HOP(hop, place) {
			fs_tick at = fs_room_time(i, fs_hop[hop].track);

			if (fs_is_pointless(i, hop))
				continue;
			if (fs_is_asleep(i, hop)) {
				fs_tick woken = fs_wake_time(i, hop);

				at = FS_MAX(at, woken);
			}
			at = FS_MAX(at, start);
			moves = FS_MIN(moves, at);
			finishes = FS_MIN(finishes, at + fs_duration(hop) + fs_place[fs_hop[hop].next].remaining);
		}
		if (finishes > FS_HORIZON)
			return 0;
		fs_earliest[i] = moves;
		fs_finish[i] = finishes;
		if (k < fs_afloat)
			carrier_free = FS_MIN(carrier_free, finishes);
	}
	return 1;
}

/* Whether a track has room, or can get some once the full tracks ahead of it move. */
static int fs_can_drain(int track, uint8_t seen[FS_TRACKS])
{
	int slot, hop;

	if (fs_count[track] < fs_track[track].capacity)
		return 1;
	if (seen[track])
		return 0;
	seen[track] = 1;
	for (slot = 0; slot < (fs_track[track].fifo ? 1 : fs_count[track]); slot++) {
		int place = now.f.place[fs_order[fs_first[track] + slot]];

		if (fs_place[place].finishes)
			return 1;
		FS_EACH_HOP(hop, place)
			if (fs_hop[hop].track == track || fs_can_drain(fs_hop[hop].track, seen))
				return 1;
	}
	return 0;
}
