/* The guard and the step of the model that empties a running floor. No item is launched.
 *
 * An item that can finish while all others stand still does so, with no branch: the others can then make every move
 * that they could have made with it on the floor. A branch ends at a jam. Nothing else is left out.
 */

#define FS_PLACES (sizeof fs_place / sizeof *fs_place)

/* The shortest way by which an item can finish alone. */
typedef struct {
	int moves;	/* INT32_MAX if there is none */
	int first_hop;	/* or FS_FINISH */
} fs_way;

void fs_init(void)
{
	setvbuf(stdout, NULL, _IOLBF, 0);
}

/* Whether an item that has left the track `home` can enter a track and leave it again, while all others stand still. */
FS_INLINE int fs_can_cross(int track, int home)
{
	int others = fs_length(track) - (track == home);

	return fs_track[track].fifo ? others == 0 : others < fs_track[track].capacity;
}

/* Breadth-first over the places, for an item that leads on the track `home`. */
static fs_way fs_way_alone(int home, int first_place)
{
	static int queue[FS_PLACES];
	static fs_way way_to[FS_PLACES];
	/* By place: the last call that reached it. */
	static int64_t reached_in[FS_PLACES];
	static int64_t call;
	fs_way none = { .moves = INT32_MAX, .first_hop = FS_NONE };
	int length = 1;

	call++;
	queue[0] = first_place;
	reached_in[first_place] = call;
	way_to[first_place].moves = 0;
	way_to[first_place].first_hop = FS_FINISH;
	for (int rank = 0; rank < length; rank++) {
		int place = queue[rank];

		if (fs_place[place].finishes)
			return way_to[place];
		FS_EACH_HOP(hop, place) {
			int next = fs_hop[hop].next;

			if (reached_in[next] == call || !fs_can_cross(fs_hop[hop].track, home))
				continue;
			reached_in[next] = call;
			way_to[next].moves = way_to[place].moves + 1;
			way_to[next].first_hop = rank == 0 ? hop : way_to[place].first_hop;
			queue[length] = next;
			length++;
		}
	}
	return none;
}

/* Notes in the state the next move of the item that can finish alone in the fewest moves, if any can. */
static void fs_note_forced_move(void)
{
	int fewest = INT32_MAX;

	now.forced_from = FS_NONE;
	now.forced_place = 0;
	now.forced_hop = 0;
	for (int track = 0; track < FS_TRACKS; track++)
		for (int position = 0; position < fs_leaders(track); position++) {
			int place = fs_message(track, position);
			fs_way way = fs_way_alone(track, place);

			if (way.moves >= fewest)
				continue;
			fewest = way.moves;
			now.forced_from = track;
			now.forced_place = place;
			now.forced_hop = way.first_hop;
		}
}

/* Looks at the floor before the first move, and after each. */
static void fs_survey(void)
{
	now.is_empty = 1;
	for (int track = 0; track < FS_TRACKS && !now.jam; track++) {
		uint8_t visited[FS_TRACKS] = { 0 };

		now.is_empty = now.is_empty && fs_length(track) == 0;
		now.jam = !fs_can_drain(track, visited);
	}
	fs_note_forced_move();
}

/* Is there such a move, and is it its turn? */
static int prerequisites(int from, int to, int number)
{
	fs_move move;

	if (now.jam || from == FS_OUTSIDE || !fs_find_possible_move(from, to, number, &move))
		return 0;
	if (now.forced_from != FS_NONE)
		return from == now.forced_from && move.place == now.forced_place && move.hop == now.forced_hop;
	return fs_hop[move.hop].detour == now.takes_detour;
}

static void fs_moved(int to)
{
	fs_forget_move();
	now.takes_detour = 0;
	fs_survey();
}
