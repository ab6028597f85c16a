/* Lower bounds on the tardiness, from items that must share a group or the carriers. All needs fs_bound_items.
 *
 * The k-th item to be through has waited for the k shortest pieces of work, and at best has the k-th earliest due date.
 * Weights are peeled off in layers: all items count with the least weight, those that have more count again, and so on.
 */

/* Each layer costs as much as a whole bound, and the later ones hold few items. */
#define FS_MOST_WEIGHT_LAYERS 3
/* In place of a group. */
#define FS_THE_CARRIERS (-1)

/* The items with a due date that compete for a group, or for the carriers. */
typedef struct {
	int group;
	const fs_fleet *fleet;	/* for FS_THE_CARRIERS */
	int count;
	int items[FS_ITEMS];
	fs_job jobs[FS_ITEMS];
} fs_rivals;

/* The sum of how much later the rivals of at least some weight must be than their own earliest finishes make them. */
static fs_tick fs_added_lateness(const fs_rivals *rivals, fs_tick least_weight)
{
	static fs_tick works[FS_ITEMS];
	static fs_tick dues[FS_ITEMS];
	fs_job done = { .head = FS_NEVER, .work = 0, .tail = FS_NEVER };
	fs_tick lateness = 0;
	int count = 0;

	for (int rank = 0; rank < rivals->count; rank++) {
		int item = rivals->items[rank];

		if (fs_item[item].weight < least_weight)
			continue;
		done.head = FS_MIN(done.head, rivals->jobs[rank].head);
		done.tail = FS_MIN(done.tail, rivals->jobs[rank].tail);
		fs_insert_sorted(works, count, FS_ITEMS, rivals->jobs[rank].work);
		count = fs_insert_sorted(dues, count, FS_ITEMS, FS_MAX(fs_item[item].due, fs_earliest[item].finish));
	}
	for (int rank = 0; rank < count; rank++) {
		fs_tick through;

		done.work += works[rank];
		if (rivals->group == FS_THE_CARRIERS)
			through = fs_shared_end(rivals->fleet->free_at, now.carriers, done.work);
		else
			through = fs_group_end(rivals->group, done.head, done.work) + done.tail;
		if (through > dues[rank])
			lateness = FS_MIN(lateness + through - dues[rank], FS_NEVER);
	}
	return lateness;
}

/* What the rivals add to the tardiness of their earliest finishes. */
static fs_tick fs_added_tardiness(const fs_rivals *rivals)
{
	fs_tick tardiness = 0;
	fs_tick counted = 0;

	for (int layer = 0; layer < FS_MOST_WEIGHT_LAYERS; layer++) {
		fs_tick weight = FS_NEVER;
		fs_tick lateness;

		for (int rank = 0; rank < rivals->count; rank++)
			if (fs_item[rivals->items[rank]].weight > counted)
				weight = FS_MIN(weight, fs_item[rivals->items[rank]].weight);
		lateness = weight == FS_NEVER ? 0 : fs_added_lateness(rivals, weight);
		if (lateness == 0)
			break;
		tardiness += fs_weighted(lateness, weight - counted);
		counted = weight;
	}
	return tardiness;
}

static fs_tick fs_tardiness_added_by_group(int group)
{
	static fs_rivals rivals;

	rivals.group = group;
	rivals.count = 0;
	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];

		rivals.items[rivals.count] = item;
		if (fs_item[item].weight > 0)
			rivals.count += fs_list_visits(item, group, &rivals.jobs[rivals.count]);
	}
	return fs_added_tardiness(&rivals);
}

/* Needs more unfinished items than carriers. */
static fs_tick fs_tardiness_added_by_carriers(void)
{
	static fs_fleet fleet;
	static fs_rivals rivals;

	fs_describe_fleet(&fleet);
	rivals.group = FS_THE_CARRIERS;
	rivals.fleet = &fleet;
	rivals.count = 0;
	for (int rank = fs_view.on_floor; rank < fs_view.unfinished; rank++) {
		int item = fs_view.items[rank];

		rivals.items[rivals.count] = item;
		rivals.jobs[rivals.count].work = fs_place[now.floor.place[item]].remaining;
		rivals.count += fs_item[item].weight > 0;
	}
	return fs_added_tardiness(&rivals);
}
