/* The three questions about time. Every guard, move, bound and shortcut gets its answers here.
 *
 * No answer may fall as the time that it is given grows. Then moving early never hurts by itself, which the search
 * relies on. Bounds also ask about the future, up to FS_NEVER.
 */

/* What a schedule costs, or a part of one, or a lower bound on that. */
typedef struct {
	fs_tick makespan;	/* the latest finish time */
	fs_tick total;	/* the sum of finish times */
	fs_tick tardiness;	/* the weighted sum of how late items finish; 0 unless the objective counts it */
} fs_cost;

/* For a bound that knows when some item finishes but not which. It is charged no more than any item would be. */
#define FS_ANY_ITEM (-1)

/* The open time that an item needs on a hop's track. */
FS_INLINE fs_tick fs_stay(int item, int hop)
{
	if (FS_HAS_SHARED_LOTS && fs_hop_lot_stay[hop] != FS_NONE)
		return fs_lot_stays[fs_item[item].first_lot_stay + fs_hop_lot_stay[hop]];
	return fs_hop[hop].time;
}

/* The first time from `wanted` on at which the calendar allows a hop, whatever other items do until then. */
FS_INLINE fs_tick fs_opening(int item, int hop, fs_tick wanted)
{
	int track = fs_hop[hop].track;
	fs_tick unbroken;

	if (FS_TIMETABLE_OF(track) == FS_NONE)
		return wanted;
	unbroken = fs_track[track].pauses ? 0 : fs_stay(item, hop);
	return fs_first_fit(fs_track[track].timetable, wanted, FS_MAX(unbroken, 1));
}

/* When may this hop begin? The first time from `wanted` on at which the item may take it, if there is room and no
 * other item works there first.
 * `wanted` is never before the item's ready time, which covers its release.
 */
FS_INLINE fs_tick fs_earliest_entry(int item, int hop, fs_tick wanted)
{
	fs_tick set_up = FS_STATIONS ? fs_set_up_by(hop) : 0;

	return fs_opening(item, hop, FS_MAX(wanted, set_up));
}

/* When does this hop end? The time from which an item that entered at `entered` may leave. */
FS_INLINE fs_tick fs_hop_end(int item, int hop, fs_tick entered)
{
	if (!FS_HAS_CALENDARS)
		return entered + fs_stay(item, hop);
	return fs_after(fs_track[fs_hop[hop].track].timetable, entered, fs_stay(item, hop));
}

/* A weight is below 2^20, so its product with a time below this stays under FS_NEVER. */
#define FS_SAFE_FACTOR (FS_NEVER >> 20)

/* A time above 0 times a weight, but no more than FS_NEVER. */
FS_INLINE fs_tick fs_weighted(fs_tick time, fs_tick weight)
{
	return time < FS_SAFE_FACTOR || weight == 0 || time < FS_NEVER / weight ? time * weight : FS_NEVER;
}

/* What does this finish cost? Adds an item that finishes at `time` to `cost`. */
FS_INLINE void fs_charge(fs_cost *cost, int item, fs_tick time)
{
	cost->makespan = FS_MAX(cost->makespan, time);
	cost->total += time;
	if (FS_TARDINESS && item != FS_ANY_ITEM && time > fs_item[item].due) {
		cost->tardiness += fs_weighted(time - fs_item[item].due, fs_item[item].weight);
		cost->tardiness = FS_MIN(cost->tardiness, FS_NEVER);
	}
}
