/* Lower bounds from the work that a group of tracks must still do. All needs fs_bound_items. */

/* An item gives a group two jobs at most: the rest of its stay there, and its later visits. */
#define FS_MOST_JOBS (2 * FS_ITEMS)

FS_INLINE const fs_demand *fs_demand_of(int item, int group)
{
	return &fs_demands[now.floor.place[item] * FS_GROUPS + group];
}

FS_INLINE int fs_is_in_group(int track, int group)
{
	return (fs_track[track].groups >> group) & 1;
}

/* Writes the job of an item that holds a place in the group until it moves. Returns how many it wrote: 0 or 1. */
FS_INLINE int fs_list_stay(int item, int group, fs_job *job)
{
	if (!fs_is_in_group(now.floor.track[item], group) || fs_earliest[item].move <= now.floor.clock)
		return 0;
	job->head = now.floor.clock;
	job->work = fs_earliest[item].move - now.floor.clock;
	job->tail = fs_place[now.floor.place[item]].remaining;
	return 1;
}

/* Writes one job for all of an item's later visits to the group. Returns how many it wrote: 0 or 1. */
FS_INLINE int fs_list_visits(int item, int group, fs_job *job)
{
	const fs_demand *demand = fs_demand_of(item, group);

	if (demand->work == 0)
		return 0;
	job->head = fs_earliest[item].move + demand->head;
	job->work = demand->work;
	job->tail = demand->tail;
	return 1;
}

/* Lists what the items on the floor ask of a group. Returns the count. */
static int fs_list_floor_jobs(int group, fs_job *jobs)
{
	int count = 0;

	for (int rank = 0; rank < fs_view.on_floor; rank++) {
		count += fs_list_stay(fs_view.items[rank], group, jobs + count);
		count += fs_list_visits(fs_view.items[rank], group, jobs + count);
	}
	return count;
}

/* Writes one job for all visits to a group by the items from a rank of the view on. Returns how many it wrote: 0 or 1. */
static int fs_list_visits_as_one(int group, int first_rank, fs_job *merged)
{
	merged->head = FS_NEVER;
	merged->work = 0;
	merged->tail = FS_NEVER;
	for (int rank = first_rank; rank < fs_view.unfinished; rank++) {
		fs_job job;

		if (!fs_list_visits(fs_view.items[rank], group, &job))
			continue;
		merged->head = FS_MIN(merged->head, job.head);
		merged->work += job.work;
		merged->tail = FS_MIN(merged->tail, job.tail);
	}
	return merged->work > 0;
}

/* The bound that closed time and set-ups give, or 0. */
static fs_tick fs_delayed_makespan_bound(int group)
{
	fs_job visits;

	if (!FS_USE_DELAY_BOUNDS || !fs_list_visits_as_one(group, 0, &visits))
		return 0;
	return fs_end_of_visits(group, &visits) + visits.tail;
}

static fs_tick fs_group_makespan_bound(int group)
{
	static fs_job jobs[FS_MOST_JOBS];
	int count = fs_list_floor_jobs(group, jobs);

	for (int rank = fs_view.on_floor; rank < fs_view.unfinished; rank++)
		count += fs_list_visits(fs_view.items[rank], group, jobs + count);
	return fs_makespan_bound(jobs, count, fs_group_capacity[group]);
}

/* The k-th item to be through with a group has waited for the k shortest pieces of work. */
static fs_tick fs_group_total_bound(int group)
{
	static fs_tick works[FS_ITEMS];
	static fs_tick finishes[FS_ITEMS];
	fs_cost cost = fs_cost_so_far();
	fs_job done = { .head = FS_NEVER, .work = 0, .tail = FS_NEVER };
	int count = 0;

	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];
		fs_job job;

		if (!fs_list_visits(item, group, &job)) {
			fs_charge(&cost, item, fs_earliest[item].finish);
			continue;
		}
		done.head = FS_MIN(done.head, job.head);
		done.tail = FS_MIN(done.tail, job.tail);
		fs_insert_sorted(works, count, FS_ITEMS, job.work);
		count = fs_insert_sorted(finishes, count, FS_ITEMS, fs_earliest[item].finish);
	}
	for (int rank = 0; rank < count; rank++) {
		fs_tick through;

		done.work += works[rank];
		through = fs_group_end(group, done.head, done.work) + done.tail;
		fs_charge(&cost, FS_ANY_ITEM, FS_MAX(finishes[rank], through));
	}
	return cost.total;
}

/* Raises the parts of a lower bound that the objective counts. */
FS_INLINE void fs_raise_by_group(fs_cost *bound, int group)
{
	fs_tick makespan = FS_MAKESPAN ? fs_group_makespan_bound(group) : 0;
	fs_tick delayed = FS_MAKESPAN && fs_group_has_delays(group) ? fs_delayed_makespan_bound(group) : 0;
	fs_tick total = FS_TOTAL ? fs_group_total_bound(group) : 0;

	bound->makespan = FS_MAX(bound->makespan, makespan);
	bound->makespan = FS_MAX(bound->makespan, delayed);
	bound->total = FS_MAX(bound->total, total);
}
