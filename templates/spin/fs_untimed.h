/* The moves of the untimed models, and the test for a jam. */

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

/* Finds a move, if the floor is filled and there is room for it. */
FS_INLINE int fs_find_possible_move(int from, int to, int number, fs_move *move)
{
#if !FS_STARTS_EMPTY
	if (!now.is_filled)
		return 0;
#endif
	if (from != FS_OUTSIDE && fs_length(from) == 0)
		return 0;
	if (to != FS_GOAL && to != from && fs_length(to) >= fs_track[to].capacity)
		return 0;
	return fs_find_move(from, to, number, move);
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

/* Clears what belongs to one move, so that states which differ in nothing else are one. */
FS_INLINE void fs_forget_move(void)
{
	now.was = 0;
	now.becomes = 0;
	now.in_order = 0;
}
