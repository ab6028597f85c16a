/* The incumbent is the best schedule so far, of this run or of another. Its key is the limit that a branch must beat. */

/* States between two exchanges with the driver: several a second, yet too few to slow the search. */
#define FS_STATES_PER_REPORT 16384

static fs_tick fs_state_count;

FS_INLINE int fs_beats_incumbent(fs_cost cost)
{
	return cost.makespan <= FS_HORIZON && fs_key_is_below(fs_key_of(cost), fs_run.limit);
}

/* What a run with a guide minimises; see fs_guide.h. */
static double fs_energy(fs_cost cost)
{
	return cost.makespan + fs_run.smoothing * cost.total + fs_run.urgency * cost.tardiness;
}

/* Whether the schedule that has just been completed deserves a trail. */
static int fs_improves(void)
{
	if (fs_run.energy_limit)
		return (now.floor.deviations || fs_run.is_guide_varied) && fs_energy(fs_cost_so_far()) < fs_run.energy_limit;
	return readtrail || fs_beats_incumbent(fs_cost_so_far());
}

static void fs_set_incumbent(fs_cost cost)
{
	if (fs_run.energy_limit)
		fs_run.energy_limit = fs_energy(cost);
	else if (!fs_run.is_limit_fixed)
		fs_run.limit = fs_key_of(cost);
}

/* Takes the key of another run's incumbent, if that is better. */
static void fs_read_shared_limit(void)
{
	FILE *file = fs_run.limit_file ? fopen(fs_run.limit_file, "r") : NULL;
	long long first;
	long long second;

	if (!file)
		return;
	if (fscanf(file, "%lld %lld", &first, &second) == 2) {
		fs_key shared = { .first = first, .second = second };

		if (fs_key_is_below(shared, fs_run.limit))
			fs_run.limit = shared;
	}
	fclose(file);
}

/* Counts a state, ends the run at its budget, and at intervals talks to the driver. */
static void fs_count_state(void)
{
	if (readtrail)
		return;
	fs_state_count++;
	if (fs_state_count > fs_run.state_budget) {
		printf("STATES %d\n", (int)(fs_state_count % FS_STATES_PER_REPORT));
		exit(0);
	}
	if (fs_state_count % FS_STATES_PER_REPORT == 0) {
		printf("STATES %d\n", FS_STATES_PER_REPORT);
		fs_read_shared_limit();
	}
}
