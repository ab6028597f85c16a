/* The three questions about time. Every guard, move, bound and shortcut gets its answers here.
 *
 * No answer may fall as the time that it is given grows. Then moving early never hurts by itself, which the search
 * relies on. Bounds also ask about the future, up to FS_NEVER, so an answer about a later time than the clock's
 * must hold whatever other items do until then.
 */

/* What a schedule costs, or a part of one, or a lower bound on that. */
typedef struct {
	fs_tick makespan;	/* the latest finish time */
	fs_tick total;	/* the sum of finish times */
} fs_cost;

/* For a bound that knows when some item finishes but not which. It is charged no more than any item would be. */
#define FS_ANY_ITEM (-1)

/* When may this hop begin? The first time from `wanted` on at which the item may take it, given room.
 * `wanted` is never before the item's ready time, which covers its release.
 */
FS_INLINE fs_tick fs_earliest_entry(int item, int hop, fs_tick wanted)
{
	return wanted;
}

/* When does this hop end? The time from which an item that entered at `entered` may leave. */
FS_INLINE fs_tick fs_hop_end(int item, int hop, fs_tick entered)
{
	return entered + fs_hop[hop].time;
}

/* What does this finish cost? Adds an item that finishes at `time` to `cost`. */
FS_INLINE void fs_charge(fs_cost *cost, int item, fs_tick time)
{
	cost->makespan = FS_MAX(cost->makespan, time);
	cost->total += time;
}
