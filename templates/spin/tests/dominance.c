/* Dominance and waiting on merge.json: two items take a short lane (1 tick) or a long one (5) to a press (5). */

#include "harness.h"

enum { SHORT, LONG, PRESS };

static void forget_states(void)
{
	memset(&fs_visited, 0, sizeof fs_visited);
}

static int is_dominated(void)
{
	EXPECT(fs_bound_items(), 1);
	return fs_is_dominated();
}

/* Item 0 enters a lane at `time`. */
static int is_launch_dominated(fs_tick time, int lane)
{
	begin();
	move(time, 0, lane);
	return is_dominated();
}

static void an_earlier_state_dominates_and_replaces_a_later_one(void)
{
	forget_states();
	EXPECT(is_launch_dominated(1, SHORT), 0);
	EXPECT(is_launch_dominated(1, SHORT), 1);
	EXPECT(is_launch_dominated(2, SHORT), 1);
	EXPECT(is_launch_dominated(0, SHORT), 0);
	EXPECT(fs_visited.entry_count, 1);
	EXPECT(is_launch_dominated(0, SHORT), 1);
}

static void other_queues_are_not_compared(void)
{
	forget_states();
	EXPECT(is_launch_dominated(0, SHORT), 0);
	EXPECT(is_launch_dominated(1, LONG), 0);
}

/* At time 1, item 0 is ready on the short lane, and item 1 will be on the long one at 5. */
static void fill_both_lanes(void)
{
	begin();
	move(0, 0, SHORT);
	move(0, 1, LONG);
	set_clock(1);
}

static void a_sleeping_move_makes_a_state_worse(void)
{
	forget_states();
	fill_both_lanes();
	fs_put_to_sleep(0, hop_into(0, PRESS));
	/* Waiting until 10 would pass the horizon, so the weakest bounds stand in. */
	fs_bound_by_ready_times(FS_ITEMS);
	EXPECT(fs_is_dominated(), 0);
	fill_both_lanes();
	EXPECT(is_dominated(), 0);
	fs_put_to_sleep(0, hop_into(0, PRESS));
	EXPECT(fs_is_dominated(), 1);
}

/* Item 0 finishes at `finish`, and item 1 enters the press at 7. */
static int is_finish_dominated(fs_tick finish)
{
	fill_both_lanes();
	move(1, 0, PRESS);
	move(finish, 0, FS_GOAL);
	move(7, 1, PRESS);
	return is_dominated();
}

static void a_larger_total_makes_a_state_worse(void)
{
	forget_states();
	EXPECT(is_finish_dominated(7), 0);
	EXPECT(is_finish_dominated(6), 0);
	EXPECT(is_finish_dominated(7), 1);
}

static void a_move_sleeps_until_its_rival_is_through(void)
{
	fill_both_lanes();
	EXPECT(fs_wake_time(0, hop_into(0, PRESS)), 5 + 5);
	fs_put_to_sleep(0, hop_into(0, PRESS));
	move(5, 1, PRESS);
	fs_wake_moves(LONG, 0);
	EXPECT(fs_is_asleep(0, hop_into(0, PRESS)), 1);
	fs_wake_moves(PRESS, 0);
	EXPECT(fs_is_asleep(0, hop_into(0, PRESS)), 0);
}

/* Item 0 would hold the press from 1 to 6. */
static void a_visit_is_forced_only_if_it_ends_before_the_rival_arrives(void)
{
	fill_both_lanes();
	EXPECT(fs_best_move(0).is_forced, 0);
	begin();
	move(0, 0, SHORT);
	move(1, 1, LONG);
	EXPECT(fs_best_move(0).is_forced, 1);
}

int main(void)
{
	an_earlier_state_dominates_and_replaces_a_later_one();
	other_queues_are_not_compared();
	a_sleeping_move_makes_a_state_worse();
	a_larger_total_makes_a_state_worse();
	a_move_sleeps_until_its_rival_is_through();
	a_visit_is_forced_only_if_it_ends_before_the_rival_arrives();
	return failures > 0;
}
