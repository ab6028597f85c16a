/* The lower bound on the cost of any schedule that goes on from this state. */

/* `bound` holds the tardiness of the earliest finishes. */
static void fs_raise_tardiness(fs_cost *bound)
{
	fs_tick unhindered = bound->tardiness;

	if (FS_USE_CARRIER_BOUNDS && fs_view.unfinished > now.carriers)
		bound->tardiness += fs_tardiness_added_by_carriers();
	for (int group = 0; group < FS_GROUPS && fs_beats_incumbent(*bound); group++) {
		fs_tick tardiness = unhindered + fs_tardiness_added_by_group(group);

		bound->tardiness = FS_MAX(bound->tardiness, tardiness);
	}
}

/* Needs fs_bound_items. It stops rising once it shows that the incumbent cannot be beaten. */
static fs_cost fs_lower_bound(void)
{
	fs_cost bound = fs_cost_at_earliest(fs_view.unfinished);

	if (FS_TARDINESS && FS_USE_TARDINESS_BOUNDS)
		fs_raise_tardiness(&bound);
	/* The makespan only breaks ties. */
	if (FS_TARDINESS && bound.tardiness != fs_run.limit.first)
		return bound;
	if (FS_USE_CARRIER_BOUNDS && fs_view.unfinished > now.carriers)
		fs_raise_by_carriers(&bound);
	if (FS_USE_GROUP_BOUNDS)
		for (int group = 0; group < FS_GROUPS && fs_beats_incumbent(bound); group++)
			fs_raise_by_group(&bound, group);
	return bound;
}

/* Tells the driver the bound before the first move. That of a run with fewer carriers would not hold for the plant. */
static void fs_report_bound(void)
{
	fs_key key;

	if (readtrail || now.carriers != FS_CARRIERS || !fs_bound_items())
		return;
	key = fs_key_of(fs_lower_bound());
	printf("BOUND %lld %lld\n", (long long)key.first, (long long)key.second);
}
