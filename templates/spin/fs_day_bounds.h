/* How closed time and unavoidable set-ups delay the work of a group. All needs fs_bound_items. */

/* The set-ups for the families that must still come to a station. */
typedef struct {
	fs_tick from_now;	/* those for all families, but for what it is set up for already */
	fs_tick in_between;	/* those between its first visit and its last */
} fs_setup_load;

static fs_setup_load fs_setups_to_come(int group)
{
	/* By family: the last call that counted it. */
	static int64_t counted_in[sizeof fs_family / sizeof *fs_family];
	static int64_t call;
	int station = fs_group_station[group];
	fs_setup_load load = { 0 };
	fs_tick longest = 0;

	call++;
	for (int rank = 0; rank < fs_view.unfinished; rank++) {
		int family = fs_needed_family[now.floor.place[fs_view.items[rank]] * FS_GROUPS + group];

		if (family == FS_NONE || counted_in[family] == call)
			continue;
		counted_in[family] = call;
		load.in_between += fs_family[family].least_into;
		longest = FS_MAX(longest, fs_family[family].least_into);
		if (family != *fs_set_for[station])
			load.from_now += fs_least_setup_time(station, family);
	}
	load.in_between -= longest;
	return load;
}

/* When a group can be through with some work, if it begins no earlier than `head`. */
FS_INLINE fs_tick fs_group_end(int group, fs_tick head, fs_tick work)
{
	return fs_after(FS_HAS_CALENDARS ? fs_group_timetable[group] : FS_NONE, head, fs_divide_up(work, fs_group_capacity[group]));
}

FS_INLINE int fs_group_has_delays(int group)
{
	return (FS_HAS_CALENDARS && fs_group_timetable[group] != FS_NONE) || (FS_STATIONS && fs_group_station[group] != FS_NONE);
}

/* When a group can be through with all visits to come, and the set-ups that they need. */
static fs_tick fs_end_of_visits(int group, const fs_job *visits)
{
	int station = fs_group_station[group];
	fs_setup_load setups;
	fs_tick from_first_visit;
	fs_tick from_now;

	if (station == FS_NONE)
		return fs_group_end(group, visits->head, visits->work);
	setups = fs_setups_to_come(group);
	from_first_visit = fs_group_end(group, visits->head, visits->work + setups.in_between);
	from_now = fs_group_end(group, fs_earliest_setup_start(station), visits->work + setups.from_now);
	return FS_MAX(from_first_visit, from_now);
}
