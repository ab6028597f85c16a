/* Lower bounds on the makespan and the total of any schedule that goes on from here. */

/* Work that a group must do, no earlier than `head`, with `tail` still to go afterwards. */
typedef struct { fs_tick head, work, tail; } fs_job;

/* Above this many jobs, only the whole set is weighed, not its subsets. */
#define FS_FEW_JOBS 12

/* Puts a value into a sorted list that keeps its `most` smallest. Returns the new length. */
static int fs_insert(fs_tick *list, int length, int most, fs_tick value)
{
	int k = length;

	if (length == most && value >= list[--k])
		return length;
	for (; k > 0 && list[k - 1] > value; k--)
		list[k] = list[k - 1];
	list[k] = value;
	return FS_MIN(length + 1, most);
}

/* When work can end if k places share it and the first k `idle` times are lost, for the best k. */
static fs_tick fs_shared_end(const fs_tick *idle, int places, fs_tick work)
{
	fs_tick end = FS_NEVER;
	int k;

	for (k = 1; k <= places && idle[k - 1] < end; k++) {
		work += idle[k - 1];
		end = (work + k - 1) / k;
	}
	return end;
}

/* The latest to arrive comes first. */
static void fs_sort_by_head(fs_job *jobs, int n)
{
	int j, k;

	for (j = 1; j < n; j++) {
		fs_job job = jobs[j];

		for (k = j; k > 0 && jobs[k - 1].head < job.head; k--)
			jobs[k] = jobs[k - 1];
		jobs[k] = job;
	}
}

/* Lists what the items ask of a group: the rest of their stays there, and their later visits. Returns the count.
 * With `lump`, all items outside count as one.
 */
static int fs_gather(int group, fs_job *jobs, int lump)
{
	int k, n = 0, outside = -1;

	for (k = 0; k < fs_unfinished; k++) {
		int i = fs_order[k], row = now.f.place[i] * FS_GROUPS + group;

		if (k < fs_afloat && fs_track[now.f.on[i]].groups >> group & 1 && fs_earliest[i] > now.f.clock) {
			jobs[n].head = now.f.clock;
			jobs[n].work = fs_earliest[i] - now.f.clock;
			jobs[n++].tail = fs_place[now.f.place[i]].remaining;
		}
		if (fs_demand[row].work && outside >= 0) {
			jobs[outside].head = FS_MIN(jobs[outside].head, fs_earliest[i] + fs_demand[row].head);
			jobs[outside].work += fs_demand[row].work;
			jobs[outside].tail = FS_MIN(jobs[outside].tail, fs_demand[row].tail);
		} else if (fs_demand[row].work) {
			outside = lump && k >= fs_afloat ? n : -1;
			jobs[n].head = fs_earliest[i] + fs_demand[row].head;
			jobs[n].work = fs_demand[row].work;
			jobs[n++].tail = fs_demand[row].tail;
		}
	}
	return n;
}

/* One place: the worst set of jobs with a head and a tail above two thresholds. */
static fs_tick fs_single_place_end(fs_job *jobs, int n)
{
	fs_tick end = 0, work;
	int j, k;

	fs_sort_by_head(jobs, n);
	for (j = 0; j < n; j++)
		for (k = 0, work = 0; k < n; k++)
			if (jobs[k].tail >= jobs[j].tail) {
				work += jobs[k].work;
				end = FS_MAX(end, jobs[k].head + work + jobs[j].tail);
			}
	return end;
}

static fs_tick fs_group_end(fs_job *jobs, int n, int capacity)
{
	static fs_tick heads[FS_ITEMS], tails[FS_ITEMS];
	fs_tick work = 0;
	int k, length = 0;

	if (capacity == 1 && n <= FS_FEW_JOBS)
		return fs_single_place_end(jobs, n);
	for (k = 0; k < n; k++) {
		work += jobs[k].work;
		fs_insert(heads, length, capacity, jobs[k].head);
		length = fs_insert(tails, length, capacity, jobs[k].tail);
	}
	for (k = 0; k < length; k++)
		heads[k] += tails[k];
	return fs_shared_end(heads, length, work);
}

/* The k-th item to finish its work in a group has waited for the k shortest pieces of work. */
static fs_tick fs_group_total(int group)
{
	static fs_tick works[FS_ITEMS], finishes[FS_ITEMS];
	fs_tick head = FS_NEVER, tail = FS_NEVER, work = 0, total = now.f.total;
	int k, n = 0, capacity = fs_group_capacity[group];

	for (k = 0; k < fs_unfinished; k++) {
		int i = fs_order[k], row = now.f.place[i] * FS_GROUPS + group;

		if (!fs_demand[row].work) {
			total += fs_finish[i];
			continue;
		}
		head = FS_MIN(head, fs_earliest[i] + fs_demand[row].head);
		tail = FS_MIN(tail, fs_demand[row].tail);
		fs_insert(works, n, FS_ITEMS, fs_demand[row].work);
		n = fs_insert(finishes, n, FS_ITEMS, fs_finish[i]);
	}
	for (k = 0; k < n; k++) {
		work += works[k];
		total += FS_MAX(finishes[k], head + (work + capacity - 1) / capacity + tail);
	}
	return total;
}

/* The items outside must share the carriers, which come free as the items on the floor finish. */
static void fs_carrier_bounds(fs_tick *makespan, fs_tick *total)
{
	static fs_tick free_at[FS_ITEMS], ends[FS_ITEMS], trips[FS_ITEMS];
	fs_tick work = 0, sum = now.f.total, last;
	int k, n = 0, places = 0;

	for (k = 0; k < now.carriers; k++) {
		places = fs_insert(free_at, places, FS_ITEMS, k < fs_afloat ? fs_finish[fs_order[k]] : now.f.clock);
		sum += k < fs_afloat ? fs_finish[fs_order[k]] : 0;
	}
	for (k = fs_afloat; k < fs_unfinished; k++) {
		work += fs_place[now.f.place[fs_order[k]]].remaining;
		n = fs_insert(trips, n, FS_ITEMS, fs_place[now.f.place[fs_order[k]]].remaining);
	}
	last = fs_shared_end(free_at, places, work);
	*makespan = FS_MAX(*makespan, last);
	/* Trips come whole: even if all were the shortest, some carrier must make the last one. */
	memcpy(ends, free_at, places * sizeof *ends);
	for (k = 0; k < n; k++) {
		last = ends[0] + trips[0];
		memmove(ends, ends + 1, (places - 1) * sizeof *ends);
		fs_insert(ends, places - 1, places, last);
	}
	*makespan = FS_MAX(*makespan, last);
	/* Shortest trip first gives the least total. */
	for (k = 0; FS_TOTAL && k < n; k++) {
		sum += last = free_at[0] + trips[k];
		memmove(free_at, free_at + 1, (places - 1) * sizeof *free_at);
		fs_insert(free_at, places - 1, places, last);
	}
	*total = FS_MAX(*total, sum);
}

/* Needs fs_estimate. Stops as soon as the bounds show that the branch cannot win, and returns whether it can. */
static int fs_bounds(fs_tick *makespan, fs_tick *total)
{
	static fs_job jobs[2 * FS_ITEMS];
	int k, group;

	*makespan = now.f.largest, *total = now.f.total;
	for (k = 0; k < fs_unfinished; k++) {
		*makespan = FS_MAX(*makespan, fs_finish[fs_order[k]]);
		*total += fs_finish[fs_order[k]];
	}
	if (fs_unfinished > now.carriers)
		fs_carrier_bounds(makespan, total);
	for (group = 0; group < FS_GROUPS && fs_can_win(*makespan, *total); group++) {
		fs_tick bound;
		int n = FS_MAKESPAN ? fs_gather(group, jobs, 0) : 0;

		bound = n ? fs_group_end(jobs, n, fs_group_capacity[group]) : 0;
		*makespan = FS_MAX(*makespan, bound);
		bound = FS_TOTAL ? fs_group_total(group) : 0;
		*total = FS_MAX(*total, bound);
	}
	return fs_can_win(*makespan, *total);
}

/* Tells the driver the bound before the first move. */
static void fs_report_bound(void)
{
	fs_tick makespan, total, key[2];

	if (!readtrail && now.carriers == FS_CARRIERS && fs_estimate()) {
		fs_bounds(&makespan, &total);
		fs_key(makespan, total, key);
		printf("BOUND %lld %lld\n", (long long)key[0], (long long)key[1]);
	}
}
