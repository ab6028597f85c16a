/* One state dominates another with the same queues, by place and kind and not by item, and with the same families on
 * the stations, if in it no item is ready later, no set-up begins later, the summed cost is no larger, and no move
 * sleeps that is awake in the other. Whole states are compared, and times are never shifted, so calendars do no harm.
 */

/* An item on the floor, or the first item of a launch queue, which stands for the whole queue. Or a station. */
typedef struct {
	int32_t identity;	/* on the floor its place, outside its number; a station's family */
	uint16_t kind;	/* for a station: whether it is held */
	uint8_t track;
	fs_hop_set asleep;
	fs_time ready;	/* for a station: its open time before the next set-up can begin */
} fs_row;

#define FS_MOST_ROWS (FS_ITEMS + FS_STATIONS)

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
	for (int number = 0; number < one->length; number++) {
		const fs_row *row = &one->rows[number];
		const fs_row *other_row = &other->rows[number];

		if (row->identity != other_row->identity || row->kind != other_row->kind || row->track != other_row->track)
			return 0;
	}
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

		hash = (hash + both_fields) * FS_HASH_FACTOR + row->kind;
	}
	return hash * FS_HASH_FACTOR >> 32;
}

FS_INLINE int fs_sorts_after(const fs_row *row, int identity, int kind)
{
	return row->identity > identity || (row->identity == identity && row->kind > kind);
}

/* Appends an item's row. Where any item may leave a track, its rows are sorted, since their order means nothing. */
FS_INLINE void fs_add_row(fs_summary *state, fs_tick *moves, int item)
{
	int track = now.floor.track[item];
	int identity = track == FS_OUTSIDE ? item : now.floor.place[item];
	int is_sorted = track != FS_OUTSIDE && !fs_track[track].fifo;
	fs_row *rows = state->rows;
	int slot = state->length;

	while (is_sorted && slot > 0 && rows[slot - 1].track == track && fs_sorts_after(&rows[slot - 1], identity, fs_item[item].kind)) {
		rows[slot] = rows[slot - 1];
		moves[slot] = moves[slot - 1];
		slot--;
	}
	rows[slot].identity = identity;
	rows[slot].kind = fs_item[item].kind;
	rows[slot].track = track;
	rows[slot].asleep = now.floor.asleep[item];
	rows[slot].ready = fs_ready_from_now(item);
	moves[slot] = fs_earliest[item].move;
	state->length++;
}

/* Appends a station's row. It is of no use that a set-up could have begun longer ago than the longest one takes. */
static void fs_add_station_row(fs_summary *state, fs_tick *moves, int station)
{
	int track = fs_station[station].track;
	int awaits_leaving = FS_IS_HELD(station) && !fs_may_stay(fs_item_at(track, 0));
	fs_tick long_ago = fs_open_time(FS_TIMETABLE_OF(track), now.floor.clock) - fs_station[station].longest_setup;
	fs_row *row = &state->rows[state->length];

	memset(row, 0, sizeof *row);
	row->identity = *fs_set_for[station];
	row->kind = FS_IS_HELD(station);
	row->track = track;
	row->ready = awaits_leaving ? 0 : fs_open_time(FS_TIMETABLE_OF(track), FS_SETUP_SINCE(station));
	moves[state->length] = FS_MAX(row->ready, long_ago);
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
	for (int station = 0; station < FS_STATIONS; station++)
		fs_add_station_row(state, moves, station);
	state->hash = fs_hash_queues(state);
	state->summed_cost = fs_summed_part(fs_cost_so_far());
	state->steps = iterative ? depth : 0;
}
