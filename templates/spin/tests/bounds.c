/* The bounds on line.json: three items take a lane for two (2 ticks), a press (5) and an exit (3). */

#include "harness.h"

enum { LANE, PRESS, EXIT };

static void a_sorted_list_keeps_its_smallest(void)
{
	fs_tick list[2];

	EXPECT(fs_insert_sorted(list, 0, 2, 7), 1);
	EXPECT(fs_insert_sorted(list, 1, 2, 3), 2);
	EXPECT(fs_insert_sorted(list, 2, 2, 9), 2);
	EXPECT(list[1], 7);
	fs_insert_sorted(list, 2, 2, 5);
	EXPECT(list[0], 3);
	EXPECT(list[1], 5);
}

static void shared_work_leaves_out_a_late_machine(void)
{
	fs_tick lost[] = { 0, 3, 100 };

	/* (0 + 3 + 10) / 2, rounded up */
	EXPECT(fs_shared_end(lost, 3, 10), 7);
	EXPECT(fs_shared_end(lost, 3, 2), 2);
}

static void one_machine_is_bound_by_its_worst_subset(void)
{
	fs_job jobs[] = { { 0, 1, 0 }, { 10, 4, 6 }, { 11, 3, 7 } };

	/* The whole set gives 0 + 8 + 0, and the last two jobs 10 + 7 + 6. */
	EXPECT(fs_parallel_machine_bound(jobs, 3, 1), 8);
	EXPECT(fs_makespan_bound(jobs, 3, 1), 23);
}

static void two_machines_lose_the_two_least_heads_and_tails(void)
{
	fs_job jobs[] = { { 1, 6, 4 }, { 2, 6, 1 }, { 9, 6, 2 } };

	/* (1 + 2 + 18 + 1 + 2) / 2 */
	EXPECT(fs_makespan_bound(jobs, 3, 2), 12);
}

static void at_the_start_the_press_sets_the_bound(void)
{
	begin();
	EXPECT(fs_bound_items(), 1);
	EXPECT(fs_cost_at_earliest(FS_ITEMS).makespan, 10);
	EXPECT(fs_cost_at_earliest(FS_ITEMS).total, 30);
	EXPECT(fs_lower_bound().makespan, 2 + 3 * 5 + 3);
	EXPECT(fs_lower_bound().total, 10 + 15 + 20);
}

static void an_item_waits_for_room_and_for_the_item_ahead(void)
{
	begin();
	move(0, 0, LANE);
	move(0, 1, LANE);
	move(2, 0, PRESS);
	move(2, 2, LANE);
	EXPECT(fs_bound_items(), 1);
	EXPECT(fs_earliest[0].finish, 10);
	EXPECT(fs_earliest[1].move, 7);
	EXPECT(fs_earliest[1].finish, 15);
	EXPECT(fs_earliest[2].move, 7);
	/* The rest of the first stay counts as work. */
	EXPECT(fs_group_makespan_bound(0), 2 + 3 * 5 + 3);
	EXPECT(fs_group_total_bound(0), 10 + 15 + 20);
}

static void a_sleeping_move_that_nobody_can_wake_ends_the_branch(void)
{
	begin();
	move(0, 0, LANE);
	set_clock(2);
	fs_put_to_sleep(0, hop_into(0, PRESS));
	EXPECT(fs_bound_items(), 0);
}

static void trips_share_the_carriers_whole(void)
{
	fs_cost bound = { 0 };

	begin();
	now.carriers = 2;
	move(0, 0, LANE);
	set_clock(1);
	EXPECT(fs_bound_items(), 1);
	fs_raise_by_carriers(&bound);
	/* The carriers come free at 1 and 10, and two trips of 10 are left. */
	EXPECT(bound.makespan, 20);
	EXPECT(bound.total, 10 + 11 + 20);
}

int main(void)
{
	a_sorted_list_keeps_its_smallest();
	shared_work_leaves_out_a_late_machine();
	one_machine_is_bound_by_its_worst_subset();
	two_machines_lose_the_two_least_heads_and_tails();
	at_the_start_the_press_sets_the_bound();
	an_item_waits_for_room_and_for_the_item_ahead();
	a_sleeping_move_that_nobody_can_wake_ends_the_branch();
	trips_share_the_carriers_whole();
	return failures > 0;
}
