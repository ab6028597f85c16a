/* The settings of one run, the best cost so far, and the trail files.
 * These are plain C globals, so backtracking leaves them alone. They only prune, and never in a replay.
 */

/* A schedule counts only if its key, a pair compared in order, is below this. */
static fs_tick fs_limit[2] = FS_FIRST_LIMIT;
/* With a fixed limit, and in the paper's set-up, a schedule raises an assertion. */
static int fs_fixed_limit, fs_by_assertion;
static long fs_carrier_limit, fs_table_mb, fs_noise;
static fs_tick fs_state_budget, fs_states;
static uint64_t fs_random_state;
/* For a run near a trail, see fs_guide.h; otherwise 0. */
static double fs_energy, fs_smoothing;
/* A file in which the driver keeps the best key of all its verifiers. */
static const char *fs_limit_file;

#ifdef BFS_PAR
#include <sys/shm.h>
static int shared_mem_id;
#if defined(__TINYC__) && defined(__x86_64__)
/* tcc lacks this builtin. */
static int __sync_bool_compare_and_swap(volatile uint32_t *place, uint32_t expected, uint32_t value)
{
	uint32_t found;

	__asm__ __volatile__("lock; cmpxchgl %2, (%1)" : "=a"(found) : "r"(place), "r"(value), "0"(expected) : "memory");
	return found == expected;
}
#endif
#endif

void fs_init(void)
{
	setvbuf(stdout, NULL, _IOLBF, 0);
	fs_limit[0] = fs_setting("FS_LIMIT", fs_limit[0]);
	fs_limit[1] = fs_setting("FS_LIMIT_TOTAL", fs_limit[1]);
	fs_limit_file = getenv("FS_LIMIT_FILE");
	fs_fixed_limit = fs_setting("FS_FIXED_LIMIT", 0);
	fs_by_assertion = !readtrail && (fs_fixed_limit || FS_PLAIN);
	fs_carrier_limit = fs_setting("FS_CARRIERS", FS_CARRIERS);
	fs_table_mb = fs_setting("FS_TABLE_MB", 512);
	fs_state_budget = fs_setting("FS_STATES", FS_NEVER);
	fs_energy = getenv("FS_ENERGY") ? atof(getenv("FS_ENERGY")) : 0;
	fs_smoothing = getenv("FS_SMOOTHING") ? atof(getenv("FS_SMOOTHING")) : 0;
	fs_noise = fs_setting("FS_NOISE", 0);
	fs_random_state = fs_setting("FS_SEED", 0);
#ifdef BFS_PAR
	/* Marked for removal now, the shared memory goes when the last worker does, however that ends. */
	if (!readtrail)
		shmctl(shared_mem_id, IPC_RMID, NULL);
#endif
}

/* True in `per_mille` of 1000 calls (SplitMix64). */
static int fs_chance(long per_mille)
{
	uint64_t z = fs_random_state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return (long)((z ^ z >> 31) % 1000) < per_mille;
}

static void fs_key(fs_tick makespan, fs_tick total, fs_tick key[2])
{
	key[0] = FS_MAKESPAN ? makespan : total;
	key[1] = FS_MAKESPAN && FS_TOTAL ? total : 0;
}

static int fs_below_limit(const fs_tick key[2])
{
	return key[0] < fs_limit[0] || (key[0] == fs_limit[0] && key[1] < fs_limit[1]);
}

static int fs_can_win(fs_tick makespan, fs_tick total)
{
	fs_tick key[2];

	fs_key(makespan, total, key);
	return makespan <= FS_HORIZON && fs_below_limit(key);
}

/* Counts a state, and now and then talks to the driver. */
static void fs_count_state(void)
{
	long long first, second;
	FILE *file;

	if (readtrail)
		return;
	if (++fs_states > fs_state_budget) {
		printf("STATES %d\n", (int)(fs_states % 16384));
		exit(0);
	}
	if (fs_states % 16384)
		return;
	printf("STATES 16384\n");
	if (fs_limit_file && (file = fopen(fs_limit_file, "r"))) {
		if (fscanf(file, "%lld %lld", &first, &second) == 2) {
			fs_tick key[2];

			key[0] = first, key[1] = second;
			if (fs_below_limit(key))
				memcpy(fs_limit, key, sizeof key);
		}
		fclose(file);
	}
}

static int fs_too_many_carriers(void)
{
	return readtrail || now.carriers > fs_carrier_limit;
}

static int fs_may_start(void)
{
	return readtrail || now.carriers <= fs_carrier_limit;
}

static int fs_improves(void)
{
	if (fs_energy)
		return now.f.deviations && now.f.largest + fs_smoothing * now.f.total < fs_energy;
	return readtrail || fs_can_win(now.f.largest, now.f.total);
}

/* Appends "_" and a time in the layout's unit. */
static void fs_append_time(char *text, fs_tick ticks)
{
	long long thousandths = ticks * FS_TICK;
	char *end = text + strlen(text);

	end += sprintf(end, "_%lld.%03lld", thousandths / 1000, thousandths % 1000);
	while (end[-1] == '0')
		end--;
	end[end[-1] == '.' ? -1 : 0] = '\0';
}

/* Names the trail that pan has just written after its cost, marks it as this model's, and announces it. */
static void fs_rename_trail(void)
{
	char written[512], name[96] = "cost";
	fs_tick key[2];
	FILE *file;

	if (readtrail)
		return;
	fs_key(now.f.largest, now.f.total, key);
	fs_append_time(name, key[0]);
	if (FS_MAKESPAN && FS_TOTAL)
		fs_append_time(name, key[1]);
	strcat(name, ".trail");
	sprintf(written, "%.400s.%.100s", TrailFile, tprefix);
	/* A replay skips lines that start with a negative number. */
	if (!(file = fopen(written, "a")) || fprintf(file, "-9:%d:0\n", FS_MODEL) < 0 || fclose(file) || rename(written, name)) {
		perror(name);
		exit(1);
	}
	Nr_Trails = 0;
	if (fs_energy)
		fs_energy = now.f.largest + fs_smoothing * now.f.total;
	else if (!fs_fixed_limit)
		memcpy(fs_limit, key, sizeof key);
	printf("BEST %lld %lld %s\n", (long long)now.f.largest, (long long)now.f.total, name);
}

/* No error is raised, so that "errors: 0" still means that nothing went wrong. */
static void fs_write_trail(void)
{
	if (!readtrail)
		putrail();
	fs_rename_trail();
}
