/* The guards and steps of the untimed model, and the test for a jam. */

static int fs_carriers;
/* The depth of the shallowest jam so far. `pan -i` alone would also report others of the same length. */
static long fs_shallowest_jam = INT32_MAX;

void fs_init(void)
{
	setvbuf(stdout, NULL, _IOLBF, 0);
	fs_carriers = fs_setting("FS_CARRIERS", FS_ITEMS);
}

FS_INLINE int fs_length(int track)
{
	return q_len(fs_channel(track));
}

/* How many items of a track are free to leave it. They are its first. */
FS_INLINE int fs_leaders(int track)
{
	int length = fs_length(track);

	return fs_track[track].fifo ? FS_MIN(length, 1) : length;
}

static int fs_has_free_carrier(void)
{
	int on_floor = 0;

	for (int track = 0; track < FS_TRACKS; track++)
		on_floor += fs_length(track);
	return on_floor < fs_carriers;
}

/* The place of the next item of a launch queue, or FS_NONE. */
FS_INLINE int fs_next_to_launch(int queue)
{
	int rank = fs_queue_start[queue] + now.launched[queue];

	return rank < fs_queue_start[queue + 1] ? fs_origin[rank] : FS_NONE;
}

typedef struct {
	int position;	/* of the item on its track, or its launch queue */
	int place;
	int hop;	/* or FS_FINISH */
} fs_move;

/* Finds the item and hop of a move. The moves from one track to another are numbered: by item, and then by hop. */
FS_INLINE int fs_find_move(int from, int to, int number, fs_move *move)
{
	int candidates = from == FS_OUTSIDE ? FS_QUEUES : fs_leaders(from);
	int count = 0;

	for (move->position = 0; move->position < candidates; move->position++) {
		move->place = from == FS_OUTSIDE ? fs_next_to_launch(move->position) : fs_message(from, move->position);
		if (move->place == FS_NONE)
			continue;
		move->hop = FS_FINISH;
		count += to == FS_GOAL && fs_place[move->place].finishes;
		if (count > number)
			return 1;
		FS_EACH_HOP(hop, move->place) {
			move->hop = hop;
			count += fs_hop[hop].track == to;
			if (count > number)
				return 1;
		}
	}
	return 0;
}

/* Is there such a move, with room and a carrier for it? */
static int prerequisites(int from, int to, int number)
{
	fs_move move;

	if (from != FS_OUTSIDE && fs_length(from) == 0)
		return 0;
	if (to != FS_GOAL && to != from && fs_length(to) >= fs_track[to].capacity)
		return 0;
	if (!fs_find_move(from, to, number, &move))
		return 0;
	return from != FS_OUTSIDE || to == FS_GOAL || fs_has_free_carrier();
}

/* Whether a hop does its step once, after those that the layout puts first, and changes no other but to rule it out. */
static int fs_keeps_order(int place, int hop)
{
	int step = fs_hop[hop].step;

	for (int word = 0; word < FS_STEP_WORDS; word++) {
		uint32_t done = fs_place[place].done.words[word];
		uint32_t done_next = fs_place[fs_hop[hop].next].done.words[word];
		uint32_t needed = step == FS_NONE ? 0 : fs_step[step].predecessors.words[word];
		uint32_t own = step == FS_NONE ? 0 : fs_step[step].itself.words[word];
		uint32_t ruled_out = step == FS_NONE ? 0 : fs_step[step].ruled_out.words[word];

		if ((needed & ~done) || (own & done) || done_next != (done | own | ruled_out))
			return 0;
	}
	return 1;
}

static void fs_choose(int from, int to, int number)
{
	fs_move move;

	fs_find_move(from, to, number, &move);
	Printf("MOVE %d %d %d\n", from == FS_OUTSIDE ? FS_NONE : from, move.position, move.hop);
	now.was = move.place;
	if (move.hop != FS_FINISH) {
		now.becomes = fs_hop[move.hop].next;
		now.in_order = fs_keeps_order(move.place, move.hop);
	}
	if (from == FS_OUTSIDE)
		now.launched[move.position]++;
}

/* Whether a track has room, or can get some once the full tracks ahead of it move. */
static int fs_can_drain(int track, uint8_t visited[FS_TRACKS])
{
	if (fs_length(track) < fs_track[track].capacity)
		return 1;
	if (visited[track])
		return 0;
	visited[track] = 1;
	for (int position = 0; position < fs_leaders(track); position++) {
		int place = fs_message(track, position);

		if (fs_place[place].finishes)
			return 1;
		FS_EACH_HOP(hop, place)
			if (fs_hop[hop].track == track || fs_can_drain(fs_hop[hop].track, visited))
				return 1;
	}
	return 0;
}

/* A new jam must hold the track that has just been entered. */
static void fs_moved(int to)
{
	uint8_t visited[FS_TRACKS] = { 0 };

	now.was = 0;
	now.becomes = 0;
	now.in_order = 0;
	now.jam = to != FS_GOAL && depth < fs_shallowest_jam && !fs_can_drain(to, visited);
	if (now.jam)
		fs_shallowest_jam = depth;
}
