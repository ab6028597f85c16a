/* The hash table of visited states that dominance consults. When it is full, the search only prunes less. */

/* Small, since most runs are short. The count doubles as entries come, and so stays a power of two. */
#define FS_FIRST_BUCKETS 1024
/* An entry begins with a pointer and a 64-bit number. */
#define FS_ENTRY_ALIGNMENT 8
#define FS_MEGABYTE ((size_t)1 << 20)

static struct {
	fs_summary **buckets;
	size_t bucket_count;
	size_t entry_count;
	char *free_space;	/* entries are cut from one block, and never freed */
	size_t free_bytes;
	fs_summary *present;	/* room for the state that is being looked up */
} fs_visited;

/* The entries get three quarters of the memory, since the buckets take less than a third of what they do. */
static void fs_allocate_table(void)
{
	size_t bytes = fs_run.table_mb * FS_MEGABYTE / 4 * 3;

	fs_visited.present = malloc(fs_summary_bytes(FS_MOST_ROWS));
	fs_visited.free_space = malloc(bytes);
	fs_visited.free_bytes = fs_visited.free_space ? bytes : 0;
}

FS_INLINE fs_summary **fs_bucket_of(const fs_summary *state)
{
	return &fs_visited.buckets[state->hash & (fs_visited.bucket_count - 1)];
}

static void fs_link_entry(fs_summary *entry)
{
	fs_summary **bucket = fs_bucket_of(entry);

	entry->next = *bucket;
	*bucket = entry;
}

static void fs_double_buckets(void)
{
	fs_summary **old_buckets = fs_visited.buckets;
	size_t old_count = fs_visited.bucket_count;
	size_t count = old_count ? 2 * old_count : FS_FIRST_BUCKETS;
	fs_summary **buckets = calloc(count, sizeof *buckets);

	if (!buckets)
		return;
	fs_visited.buckets = buckets;
	fs_visited.bucket_count = count;
	for (size_t bucket = 0; bucket < old_count; bucket++)
		while (old_buckets[bucket]) {
			fs_summary *entry = old_buckets[bucket];

			old_buckets[bucket] = entry->next;
			fs_link_entry(entry);
		}
	free(old_buckets);
}

/* False if there is no memory for a table. */
static int fs_prepare_table(void)
{
	if (!fs_visited.present)
		fs_allocate_table();
	if (fs_visited.entry_count >= fs_visited.bucket_count)
		fs_double_buckets();
	return fs_visited.present && fs_visited.buckets;
}

static void fs_add_entry(const fs_summary *state)
{
	size_t bytes = fs_summary_bytes(state->length);
	size_t padded = (bytes + FS_ENTRY_ALIGNMENT - 1) / FS_ENTRY_ALIGNMENT * FS_ENTRY_ALIGNMENT;
	fs_summary *entry = (fs_summary *)fs_visited.free_space;

	if (fs_visited.free_bytes < bytes + FS_ENTRY_ALIGNMENT)
		return;
	memcpy(entry, state, bytes);
	fs_link_entry(entry);
	fs_visited.free_space += padded;
	fs_visited.free_bytes -= padded;
	fs_visited.entry_count++;
}

/* The two have the same queues, and so the same size and bucket. */
static void fs_replace_entry(fs_summary *entry, const fs_summary *state)
{
	fs_summary *next = entry->next;

	memcpy(entry, state, fs_summary_bytes(state->length));
	entry->next = next;
}

/* Whether a visited state dominates the present one. If none does, this one is remembered. Needs fs_bound_items. */
static int fs_is_dominated(void)
{
	static fs_tick moves[FS_MOST_ROWS];
	fs_summary *outdone = NULL;
	fs_summary *state;

	if (!FS_USE_DOMINANCE || !fs_prepare_table())
		return 0;
	state = fs_visited.present;
	fs_summarise(state, moves);
	for (fs_summary *entry = *fs_bucket_of(state); entry; entry = entry->next) {
		if (!fs_same_queues(entry, state))
			continue;
		if (fs_dominates(entry, state, moves))
			return 1;
		if (!outdone && fs_dominates(state, entry, NULL))
			outdone = entry;
	}
	if (outdone)
		fs_replace_entry(outdone, state);
	else
		fs_add_entry(state);
	return 0;
}
