/* A state is dominated by an earlier one with the same queues, by place and not by item, if there no item is
 * ready later, the total is no larger, and no move sleeps that is awake here. Whole states are compared.
 */

typedef struct { int32_t place; uint16_t on; uint8_t asleep[FS_SLEEP_BYTES]; fs_time ready; } fs_row;

typedef struct fs_seen {
	struct fs_seen *next;
	fs_tick total;
	uint32_t hash, steps;
	int32_t length;
	fs_row rows[];
} fs_seen;

static fs_seen **fs_buckets;
static size_t fs_bucket_count, fs_entries, fs_arena_left;
static char *fs_arena;

/* Doubles the buckets. They take less than a third of the room that the entries do. */
static void fs_grow_buckets(void)
{
	size_t k, count = fs_bucket_count ? 2 * fs_bucket_count : 1024;
	fs_seen **buckets = calloc(count, sizeof *buckets), *seen;

	if (!buckets)
		return;
	for (k = 0; k < fs_bucket_count; k++)
		while ((seen = fs_buckets[k])) {
			fs_buckets[k] = seen->next;
			seen->next = buckets[seen->hash & (count - 1)];
			buckets[seen->hash & (count - 1)] = seen;
		}
	free(fs_buckets);
	fs_buckets = buckets, fs_bucket_count = count;
}

static int fs_same_queues(const fs_seen *a, const fs_seen *b)
{
	int k;

	if (a->hash != b->hash || a->length != b->length)
		return 0;
	for (k = 0; k < a->length; k++)
		if (a->rows[k].place != b->rows[k].place || a->rows[k].on != b->rows[k].on)
			return 0;
	return 1;
}

/* For states with the same queues. `earliest` replaces the ready times of b, if given. */
static int fs_no_worse(const fs_seen *a, const fs_seen *b, const fs_tick *earliest)
{
	int k, byte;

	if (a->total > b->total || a->steps > b->steps)
		return 0;
	for (k = 0; k < a->length; k++) {
		if (a->rows[k].ready > (earliest ? earliest[k] : b->rows[k].ready))
			return 0;
		for (byte = 0; byte < FS_SLEEP_BYTES; byte++)
			if (a->rows[k].asleep[byte] & ~b->rows[k].asleep[byte])
				return 0;
	}
	return 1;
}

/* Writes down the present state. A launch queue is known by its first item. */
static void fs_describe(fs_seen *state, fs_tick *earliest)
{
	uint64_t hash = 0;
	int j, k, n = 0;

	for (k = 0; k < fs_unfinished; k++) {
		int i = fs_order[k], unordered = k < fs_afloat && !fs_track[now.f.on[i]].fifo;
		fs_row row;

		if (k >= fs_afloat && fs_ahead[i] >= 0)
			continue;
		row.place = k < fs_afloat ? (int32_t)now.f.place[i] : i;
		row.on = now.f.on[i];
		row.ready = FS_MAX(now.f.clock, fs_ready(i));
		memcpy(row.asleep, now.f.asleep[i], FS_SLEEP_BYTES);
		for (j = n++; unordered && j > 0 && state->rows[j - 1].on == row.on && state->rows[j - 1].place > row.place; j--)
			state->rows[j] = state->rows[j - 1], earliest[j] = earliest[j - 1];
		state->rows[j] = row, earliest[j] = fs_earliest[i];
	}
	for (k = 0; k < n; k++)
		hash = (hash + ((uint64_t)state->rows[k].place << 16 | state->rows[k].on)) * 0x9e3779b97f4a7c15ULL;
	state->hash = hash >> 32;
	state->length = n;
	state->total = FS_TOTAL ? now.f.total : 0;
	/* When pan looks for the shortest trail, fewer steps count too. */
	state->steps = iterative ? depth : 0;
}

/* Needs fs_estimate. Remembers the state unless it is dominated or the table is full. */
static int fs_is_dominated(void)
{
	static fs_tick earliest[FS_ITEMS];
	static fs_seen *state;
	fs_seen *seen, *beaten = NULL;
	size_t size;

	if (!state) {
		state = malloc(sizeof *state + FS_ITEMS * sizeof(fs_row));
		fs_arena_left = (size_t)fs_table_mb * 1048576 / 4 * 3;
		if (!(fs_arena = malloc(fs_arena_left)))
			fs_arena_left = 0;
	}
	if (fs_entries >= fs_bucket_count)
		fs_grow_buckets();
	if (!state || !fs_buckets)
		return 0;
	fs_describe(state, earliest);
	for (seen = fs_buckets[state->hash & (fs_bucket_count - 1)]; seen; seen = seen->next)
		if (fs_same_queues(seen, state)) {
			if (fs_no_worse(seen, state, earliest))
				return 1;
			if (!beaten && fs_no_worse(state, seen, NULL))
				beaten = seen;
		}
	size = sizeof *state + state->length * sizeof(fs_row);
	if (beaten) {
		state->next = beaten->next;
		memcpy(beaten, state, size);
	} else if (fs_arena_left >= size + 8) {
		state->next = fs_buckets[state->hash & (fs_bucket_count - 1)];
		fs_buckets[state->hash & (fs_bucket_count - 1)] = memcpy(fs_arena, state, size);
		size = (size + 7) / 8 * 8;
		fs_arena += size, fs_arena_left -= size, fs_entries++;
	}
	return 0;
}
