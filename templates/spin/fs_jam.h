/* The moves of the untimed model, and the test for a jam. */

static int fs_carriers;
/* The depth of the shallowest jam so far. `pan -i` alone would also report others of the same length. */
static long fs_shortest = 0x7fffffff;

void fs_init(void)
{
	setvbuf(stdout, NULL, _IOLBF, 0);
	fs_carriers = fs_setting("FS_CARRIERS", FS_ITEMS);
}

static int fs_length(int track)
{
	return q_len(fs_channel(track));
}

/* How many items of a track are free to leave it. */
static int fs_leaders(int track)
{
	int length = fs_length(track);

	return fs_track[track].fifo ? FS_MIN(length, 1) : length;
}

/* The moves from one track to another are numbered: by item, and then by the step done.
 * Returns the hop, or -1. `slot` gets the item's position, or its launch queue.
 */
static int fs_numbered_move(int from, int to, int number, int *slot, int *place)
{
	int track, hop, afloat = 0, candidates = from == FS_OUTSIDE ? FS_QUEUES : fs_leaders(from);

	if (!candidates || (to != FS_GOAL && to != from && fs_length(to) >= fs_track[to].capacity))
		return -1;
	for (*slot = 0; *slot < candidates; ++*slot) {
		if (from != FS_OUTSIDE)
			*place = qrecv(fs_channel(from), *slot, 0, 0);
		else if (fs_queue_start[*slot] + now.launched[*slot] < fs_queue_start[*slot + 1])
			*place = fs_origin[fs_queue_start[*slot] + now.launched[*slot]];
		else
			continue;
		if (to == FS_GOAL && fs_place[*place].finishes && !number--)
			return 0;
		FS_EACH_HOP(hop, *place)
			if (fs_hop[hop].track == to && !number--) {
				for (track = 0; from == FS_OUTSIDE && track < FS_TRACKS; track++)
					afloat += fs_length(track);
				return afloat < fs_carriers ? hop : -1;
			}
	}
	return -1;
}

static int prerequisites(int from, int to, int number)
{
	int slot, place;

	return fs_numbered_move(from, to, number, &slot, &place) >= 0;
}

/* Whether a hop does its step once, after those that the layout puts first. */
static int fs_keeps_order(int place, int hop)
{
	int word, step = fs_hop[hop].step;

	for (word = 0; word < FS_STEP_WORDS; word++) {
		uint32_t before = fs_place[place].done[word], after = step < 0 ? 0 : fs_step[step].after[word];
		uint32_t own = step >= 0 && fs_step[step].bit / 32 == word ? 1u << fs_step[step].bit % 32 : 0;

		if (after & ~before || own & before || fs_place[fs_hop[hop].next].done[word] != (before | own))
			return 0;
	}
	return 1;
}

static void fs_choose(int from, int to, int number)
{
	int slot, place, hop = fs_numbered_move(from, to, number, &slot, &place);

	Printf("MOVE %d %d %d\n", from == FS_OUTSIDE ? -1 : from, slot, to == FS_GOAL ? -1 : hop);
	now.was = place;
	now.becomes = fs_hop[hop].next;
	now.in_order = to == FS_GOAL || fs_keeps_order(place, hop);
	if (from == FS_OUTSIDE)
		now.launched[slot]++;
}

/* Whether a track has room, or can get some once the full tracks ahead of it move. */
static int fs_has_way_out(int track, uint8_t seen[FS_TRACKS])
{
	int slot, hop;

	if (fs_length(track) < fs_track[track].capacity)
		return 1;
	if (seen[track])
		return 0;
	seen[track] = 1;
	for (slot = 0; slot < fs_leaders(track); slot++) {
		int place = qrecv(fs_channel(track), slot, 0, 0);

		if (fs_place[place].finishes)
			return 1;
		FS_EACH_HOP(hop, place)
			if (fs_hop[hop].track == track || fs_has_way_out(fs_hop[hop].track, seen))
				return 1;
	}
	return 0;
}

/* A new jam must hold the track that has just been entered. */
static void fs_moved(int to)
{
	uint8_t seen[FS_TRACKS] = { 0 };

	now.was = now.becomes = now.in_order = 0;
	now.jam = to != FS_GOAL && depth < fs_shortest && !fs_has_way_out(to, seen);
	if (now.jam)
		fs_shortest = depth;
}
