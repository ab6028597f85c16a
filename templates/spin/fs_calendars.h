/* When a track is open. A timetable is a few stretches and one cycle, and holds for all time to come.
 * An answer that would never come is FS_NEVER.
 */

/* The open time in the first `time` ticks of a cycle that repeats. */
static fs_tick fs_cycle_open_before(const fs_cycle *cycle, fs_tick time)
{
	const fs_period *period = &fs_periods[cycle->first_period];
	fs_tick inside = time % cycle->length;
	fs_tick open = time / cycle->length * cycle->open;

	/* Halves the periods down to the last one that has begun, or else the first. */
	for (int count = cycle->period_count; count > 1; count -= count / 2)
		if (period[count / 2].start <= inside)
			period += count / 2;
	inside = FS_MAX(inside, period->start);
	return open + period->open_before + FS_MIN(inside, period->end) - period->start;
}

/* The first time by which a cycle has been open for `open`, which is above 0. */
static fs_tick fs_cycle_reaches(const fs_cycle *cycle, fs_tick open)
{
	const fs_period *period = &fs_periods[cycle->first_period];
	fs_tick whole_cycles = (open - 1) / cycle->open;
	fs_tick rest = open - whole_cycles * cycle->open;

	if (whole_cycles > cycle->most_repeats)
		return FS_NEVER;
	for (int count = cycle->period_count; count > 1; count -= count / 2)
		if (period[count / 2].open_before < rest)
			period += count / 2;
	return whole_cycles * cycle->length + period->start + rest - period->open_before;
}

/* The open time from 0 to `time`. */
static fs_tick fs_open_before(const fs_timetable *table, fs_tick time)
{
	const fs_stretch *stretch = &fs_stretches[table->first_stretch];

	for (int count = table->stretch_count; count > 1; count -= count / 2)
		if (stretch[count / 2].start <= time)
			stretch += count / 2;
	if (stretch->regime == FS_CLOSED)
		return stretch->open_before;
	if (stretch->regime == FS_OPEN)
		return stretch->open_before + time - stretch->start;
	return stretch->open_before + fs_cycle_open_before(&table->cycle, time + stretch->phase) - stretch->cycle_open_before;
}

/* The first time by which a track has been open for `open`, which is above 0. */
static fs_tick fs_reaches(const fs_timetable *table, fs_tick open)
{
	const fs_stretch *stretch = &fs_stretches[table->first_stretch];
	fs_tick rest;
	fs_tick end;

	for (int count = table->stretch_count; count > 1; count -= count / 2)
		if (stretch[count / 2].open_before < open)
			stretch += count / 2;
	rest = open - stretch->open_before;
	if (stretch->regime == FS_CLOSED)
		return FS_NEVER;
	if (stretch->regime == FS_OPEN)
		return FS_MIN(stretch->start + rest, FS_NEVER);
	end = fs_cycle_reaches(&table->cycle, stretch->cycle_open_before + rest);
	return end < FS_NEVER ? end - stretch->phase : FS_NEVER;
}

/* The row of fs_timetables for a track, or FS_NONE if it is always open. */
#define FS_TIMETABLE_OF(track) (FS_HAS_CALENDARS ? fs_track[track].timetable : FS_NONE)

/* When a timetable, or FS_NONE, has been open for `length` since `time`. Work that ends as it closes is done. */
FS_INLINE fs_tick fs_after(int timetable, fs_tick time, fs_tick length)
{
	if (timetable == FS_NONE || length == 0 || time >= FS_NEVER)
		return time + length;
	return fs_reaches(&fs_timetables[timetable], fs_open_before(&fs_timetables[timetable], time) + length);
}

/* The open time of a timetable, or of FS_NONE, from 0 to `time`. */
FS_INLINE fs_tick fs_open_time(int timetable, fs_tick time)
{
	return timetable == FS_NONE ? time : fs_open_before(&fs_timetables[timetable], time);
}

/* When the open period began that reaches up to `end`. The track was closed at some time since `before`. */
static fs_tick fs_last_opening(const fs_timetable *table, fs_tick before, fs_tick end)
{
	fs_tick closed_time = end - fs_open_before(table, end);
	fs_tick opening = end;

	while (opening - before > 1) {
		fs_tick middle = before + (opening - before) / 2;

		if (middle - fs_open_before(table, middle) == closed_time)
			opening = middle;
		else
			before = middle;
	}
	return opening;
}

/* The first time from `time` on at which a timetable is open, and stays so for `length`, which is above 0. */
static fs_tick fs_first_fit(int timetable, fs_tick time, fs_tick length)
{
	while (time <= FS_HORIZON) {
		fs_tick end = fs_after(timetable, time, length);

		if (end >= FS_NEVER)
			return FS_NEVER;
		if (end == time + length || length == 1)
			return end - length;
		time = fs_last_opening(&fs_timetables[timetable], time, end);
	}
	return time;
}
