/* Lower bounds for jobs on equal machines, as in a textbook. Nothing here knows the floor. */

/* Work that begins no earlier than `head`, with `tail` still to go afterwards. */
typedef struct {
	fs_tick head;
	fs_tick work;
	fs_tick tail;
} fs_job;

/* Weighing the subsets of jobs takes quadratic time. Above this many, only the whole set is weighed. */
#define FS_FEW_JOBS 12

/* Puts a value into a sorted list that keeps its `most` smallest. Returns the new length. */
static int fs_insert_sorted(fs_tick *list, int length, int most, fs_tick value)
{
	int slot;

	if (length < most)
		length++;
	else if (value >= list[length - 1])
		return length;
	for (slot = length - 1; slot > 0 && list[slot - 1] > value; slot--)
		list[slot] = list[slot - 1];
	list[slot] = value;
	return length;
}

FS_INLINE fs_tick fs_divide_up(fs_tick work, int machines)
{
	return (work + machines - 1) / machines;
}

/* When work can end if it may be split freely among machines. `lost` is sorted, and has the time that each cannot use. */
static fs_tick fs_shared_end(const fs_tick *lost, int machines, fs_tick work)
{
	fs_tick end = FS_NEVER;

	for (int used = 1; used <= machines && lost[used - 1] < end; used++) {
		work += lost[used - 1];
		end = fs_divide_up(work, used);
	}
	return end;
}

/* Gives a job to the machine that is free first, and returns when it ends. `free_at` is sorted, and stays so. */
static fs_tick fs_assign_to_first_free(fs_tick *free_at, int machines, fs_tick work)
{
	fs_tick end = free_at[0] + work;

	memmove(free_at, free_at + 1, (machines - 1) * sizeof *free_at);
	fs_insert_sorted(free_at, machines - 1, machines, end);
	return end;
}

static void fs_sort_latest_head_first(fs_job *jobs, int count)
{
	for (int sorted = 1; sorted < count; sorted++) {
		fs_job job = jobs[sorted];
		int slot;

		for (slot = sorted; slot > 0 && jobs[slot - 1].head < job.head; slot--)
			jobs[slot] = jobs[slot - 1];
		jobs[slot] = job;
	}
}

/* The one-machine bound: the worst sum of least head, work and least tail over all sets of jobs. Sorts the jobs. */
static fs_tick fs_one_machine_bound(fs_job *jobs, int count)
{
	fs_tick end = 0;

	fs_sort_latest_head_first(jobs, count);
	for (const fs_job *last = jobs; last < jobs + count; last++) {
		fs_tick work = 0;

		for (const fs_job *job = jobs; job < jobs + count; job++) {
			if (job->tail < last->tail)
				continue;
			work += job->work;
			end = FS_MAX(end, job->head + work + last->tail);
		}
	}
	return end;
}

/* Each machine that is used loses a head and a tail, at best the smallest ones. There are at most FS_ITEMS machines. */
static fs_tick fs_parallel_machine_bound(const fs_job *jobs, int count, int machines)
{
	static fs_tick heads[FS_ITEMS];
	static fs_tick tails[FS_ITEMS];
	static fs_tick lost[FS_ITEMS];
	fs_tick work = 0;
	int usable = 0;

	for (const fs_job *job = jobs; job < jobs + count; job++) {
		work += job->work;
		fs_insert_sorted(heads, usable, machines, job->head);
		usable = fs_insert_sorted(tails, usable, machines, job->tail);
	}
	for (int machine = 0; machine < usable; machine++)
		lost[machine] = heads[machine] + tails[machine];
	return fs_shared_end(lost, usable, work);
}

/* A lower bound on when the last tail ends. It may reorder the jobs. */
static fs_tick fs_makespan_bound(fs_job *jobs, int count, int machines)
{
	if (count == 0)
		return 0;
	if (machines == 1 && count <= FS_FEW_JOBS)
		return fs_one_machine_bound(jobs, count);
	return fs_parallel_machine_bound(jobs, count, machines);
}
