/* Lower bounds from the carriers. They are machines that come free as the items on the floor finish, and the trips
 * of the items outside are their jobs. All needs fs_bound_items, and more unfinished items than carriers.
 */

typedef struct {
	fs_tick free_at[FS_ITEMS];	/* by carrier, sorted */
	fs_tick trips[FS_ITEMS];	/* the least time on the floor of each item outside, sorted */
	int trip_count;
	fs_tick work;	/* the sum of the trips */
} fs_fleet;

static void fs_describe_fleet(fs_fleet *fleet)
{
	/* A running floor may hold more items than carriers. So many of the first to finish free none. */
	int surplus = FS_MAX(fs_view.on_floor - now.carriers, 0);

	for (int carrier = 0; carrier < now.carriers + surplus; carrier++) {
		int is_in_use = carrier < fs_view.on_floor;
		fs_tick free_at = is_in_use ? fs_earliest[fs_view.items[carrier]].finish : now.floor.clock;

		fs_insert_sorted(fleet->free_at, carrier, FS_ITEMS, free_at);
	}
	memmove(fleet->free_at, fleet->free_at + surplus, now.carriers * sizeof *fleet->free_at);
	fleet->trip_count = 0;
	fleet->work = 0;
	for (int rank = fs_view.on_floor; rank < fs_view.unfinished; rank++) {
		fs_tick trip = fs_place[now.floor.place[fs_view.items[rank]]].remaining;

		fleet->work += trip;
		fleet->trip_count = fs_insert_sorted(fleet->trips, fleet->trip_count, FS_ITEMS, trip);
	}
}

/* The carriers share the work. And trips come whole: even if all were the shortest, some carrier must make the last. */
static fs_tick fs_carrier_makespan_bound(const fs_fleet *fleet)
{
	static fs_tick free_at[FS_ITEMS];
	fs_tick shared_end = fs_shared_end(fleet->free_at, now.carriers, fleet->work);
	fs_tick last_end = 0;

	memcpy(free_at, fleet->free_at, now.carriers * sizeof *free_at);
	for (int trip = 0; trip < fleet->trip_count; trip++)
		last_end = fs_assign_to_first_free(free_at, now.carriers, fleet->trips[0]);
	return FS_MAX(shared_end, last_end);
}

/* Shortest trip first gives the least total. */
static fs_tick fs_carrier_total_bound(const fs_fleet *fleet)
{
	static fs_tick free_at[FS_ITEMS];
	fs_cost cost = fs_cost_at_earliest(fs_view.on_floor);

	memcpy(free_at, fleet->free_at, now.carriers * sizeof *free_at);
	for (int trip = 0; trip < fleet->trip_count; trip++)
		fs_charge(&cost, FS_ANY_ITEM, fs_assign_to_first_free(free_at, now.carriers, fleet->trips[trip]));
	return cost.total;
}

/* The makespan is raised under every objective, since it must stay within the horizon. */
static void fs_raise_by_carriers(fs_cost *bound)
{
	static fs_fleet fleet;
	fs_tick makespan;
	fs_tick total;

	fs_describe_fleet(&fleet);
	makespan = fs_carrier_makespan_bound(&fleet);
	total = FS_TOTAL ? fs_carrier_total_bound(&fleet) : 0;
	bound->makespan = FS_MAX(bound->makespan, makespan);
	bound->total = FS_MAX(bound->total, total);
}
