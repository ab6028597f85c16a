/* One state dominates another with the same queues, by place and not by item, if in it no item is ready later,
 * the summed cost is no larger, and no move sleeps that is awake in the other. Whole states are compared.
 */

/* An item on the floor, or the first item of a launch queue, which stands for the whole queue. */
typedef struct {
	int32_t identity;	/* on the floor its place, outside its number */
	uint16_t track;
	fs_hop_set asleep;
	fs_time ready;
} fs_row;

/* What dominance compares of a state. */
typedef struct fs_summary {
	struct fs_summary *next;	/* in its bucket of the table */
	fs_tick summed_cost;
	uint32_t hash;	/* of the queues */
	uint32_t steps;	/* 0 unless pan looks for the shortest trail */
	int32_t length;
	fs_row rows[];
} fs_summary;

/* 2^64 over the golden ratio, which spreads small keys over the high bits of a product. */
#define FS_HASH_FACTOR 0x9e3779b97f4a7c15ULL

FS_INLINE size_t fs_summary_bytes(int length)
{
	return sizeof(fs_summary) + length * sizeof(fs_row);
}

static int fs_same_queues(const fs_summary *one, const fs_summary *other)
{
	if (one->hash != other->hash || one->length != other->length)
		return 0;
	for (int row = 0; row < one->length; row++)
		if (one->rows[row].identity != other->rows[row].identity || one->rows[row].track != other->rows[row].track)
			return 0;
	return 1;
}

/* For states with the same queues. If `moves` is given, it has the earliest move of each row of `worse`: being
 * ready before then is of no use there.
 */
static int fs_dominates(const fs_summary *better, const fs_summary *worse, const fs_tick *moves)
{
	if (better->summed_cost > worse->summed_cost || better->steps > worse->steps)
		return 0;
	for (int row = 0; row < better->length; row++) {
		if (better->rows[row].ready > (moves ? moves[row] : worse->rows[row].ready))
			return 0;
		if (!fs_is_subset(&better->rows[row].asleep, &worse->rows[row].asleep))
			return 0;
	}
	return 1;
}

static uint32_t fs_hash_queues(const fs_summary *state)
{
	uint64_t hash = 0;

	for (const fs_row *row = state->rows; row < state->rows + state->length; row++) {
		uint64_t both_fields = (uint64_t)row->identity << (8 * sizeof row->track) | row->track;

		hash = (hash + both_fields) * FS_HASH_FACTOR;
	}
	return hash >> 32;
}

/* Appends an item's row. Where any item may leave a track, its rows are sorted, since their order means nothing. */
FS_INLINE void fs_add_row(fs_summary *state, fs_tick *moves, int item)
{
	int track = now.floor.track[item];
	int identity = track == FS_OUTSIDE ? item : now.floor.place[item];
	int is_sorted = track != FS_OUTSIDE && !fs_track[track].fifo;
	fs_row *rows = state->rows;
	int slot = state->length;

	while (is_sorted && slot > 0 && rows[slot - 1].track == track && rows[slot - 1].identity > identity) {
		rows[slot] = rows[slot - 1];
		moves[slot] = moves[slot - 1];
		slot--;
	}
	rows[slot].identity = identity;
	rows[slot].track = track;
	rows[slot].asleep = now.floor.asleep[item];
	rows[slot].ready = fs_ready_from_now(item);
	moves[slot] = fs_earliest[item].move;
	state->length++;
}

/* Writes down the present state, and the earliest move of each row. Needs fs_bound_items. */
static void fs_summarise(fs_summary *state, fs_tick *moves)
{
	state->length = 0;
	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];

		if (rank < fs_view.on_floor || fs_view.ahead[item] == FS_NONE)
			fs_add_row(state, moves, item);
	}
	state->hash = fs_hash_queues(state);
	state->summed_cost = fs_summed_part(fs_cost_so_far());
	state->steps = iterative ? depth : 0;
}
