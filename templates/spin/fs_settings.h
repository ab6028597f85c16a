/* The settings of one run, from the environment. They are plain C globals, so backtracking leaves them alone.
 * They only prune or change the order of the search, and never in a replay.
 */

static struct {
	/* FS_LIMIT, FS_LIMIT_TOTAL: a schedule counts only if its key is below these two parts. Each one found lowers it. */
	fs_key limit;
	/* FS_FIXED_LIMIT: a schedule does not lower the limit. */
	int is_limit_fixed;
	/* FS_LIMIT_FILE: where the driver keeps the best key of all its verifiers. */
	const char *limit_file;
	/* With a fixed limit, and in the paper's set-up, a schedule raises an assertion. */
	int reports_by_assertion;
	/* FS_CARRIERS: the run uses no more carriers than this. */
	long carriers;
	/* FS_TABLE_MB: the memory for the dominance table. */
	long table_mb;
	/* FS_STATES: the run ends after this many states. */
	fs_tick state_budget;
	/* FS_NOISE: at how many choices in 1000 the answer that looks worse is tried first. */
	long noise;
	/* FS_SEED, at first. */
	uint64_t random_state;
	/* FS_ENERGY, FS_SMOOTHING, FS_URGENCY: see fs_guide.h. All are 0 unless the run has a guide. */
	double energy_limit;
	double smoothing;
	double urgency;
	/* FS_VARIED: the guide is no trail yet, so a schedule counts even if it follows the guide throughout. */
	int is_guide_varied;
} fs_run = { .limit = FS_FIRST_LIMIT };

/* For a run by hand: an eighth of pan's own default memory. */
#define FS_DEFAULT_TABLE_MB 512

static double fs_real_setting(const char *name)
{
	const char *text = getenv(name);

	return text ? atof(text) : 0;
}

void fs_init(void)
{
	setvbuf(stdout, NULL, _IOLBF, 0);
	fs_run.limit.first = fs_setting("FS_LIMIT", fs_run.limit.first);
	fs_run.limit.second = fs_setting("FS_LIMIT_TOTAL", fs_run.limit.second);
	fs_run.is_limit_fixed = fs_setting("FS_FIXED_LIMIT", 0);
	fs_run.limit_file = getenv("FS_LIMIT_FILE");
	fs_run.reports_by_assertion = !readtrail && (fs_run.is_limit_fixed || FS_PLAIN);
	fs_run.carriers = fs_setting("FS_CARRIERS", FS_CARRIERS);
	fs_run.table_mb = fs_setting("FS_TABLE_MB", FS_DEFAULT_TABLE_MB);
	fs_run.state_budget = fs_setting("FS_STATES", FS_NEVER);
	fs_run.noise = fs_setting("FS_NOISE", 0);
	fs_run.random_state = fs_setting("FS_SEED", 0);
	fs_run.energy_limit = fs_real_setting("FS_ENERGY");
	fs_run.smoothing = fs_real_setting("FS_SMOOTHING");
	fs_run.urgency = fs_real_setting("FS_URGENCY");
	fs_run.is_guide_varied = fs_setting("FS_VARIED", 0);
	fs_init_workers();
}

/* The referee gives up carriers one step at a time, so a trail records how many its run had. */
static int fs_too_many_carriers(void)
{
	return readtrail || now.carriers > fs_run.carriers;
}

static int fs_may_start(void)
{
	return readtrail || now.carriers <= fs_run.carriers;
}

/* True in `per_mille` of 1000 calls. The constants are those of the SplitMix64 generator. */
static int fs_chance(long per_mille)
{
	uint64_t bits;

	fs_run.random_state += 0x9e3779b97f4a7c15ULL;
	bits = fs_run.random_state;
	bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
	bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
	bits = bits ^ (bits >> 31);
	return (long)(bits % 1000) < per_mille;
}
