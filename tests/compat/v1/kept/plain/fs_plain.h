/* The paper's own set-up: every move that is possible is an option, and time passes only when there is none.
 * A branch is cut only once the costs so far reach the best.
 */

/* The moves from one track to another are numbered: by item, and then by the step done. Returns the hop, or -1.
 * Detours have options of their own, which pan tries last: in one fixed order, items would circle for ever.
 */
static int fs_numbered_move(int from, int to, int detour, int number, int *mover)
{
	int k, hop, afloat = 0, queue = -1;
	int candidates = from == FS_OUTSIDE ? FS_ITEMS : fs_track[from].fifo ? 1 : q_len(fs_channel(from));

	for (k = 0; from == FS_OUTSIDE && k < FS_ITEMS; k++)
		afloat += now.f.on[k] < FS_TRACKS;
	for (k = 0; k < candidates && afloat < now.carriers; k++) {
		int i = *mover = from == FS_OUTSIDE ? fs_launch_order[k] : qrecv(fs_channel(from), k, 0, 0);

		if (from == FS_OUTSIDE && (now.f.on[i] != FS_OUTSIDE || fs_item[i].queue == queue))
			continue;
		queue = fs_item[i].queue;
		if (fs_ready(i) > now.f.clock)
			continue;
		if (fs_place[now.f.place[i]].finishes) {
			if (to == FS_GOAL && !number--)
				return 0;
		} else FS_EACH_HOP(hop, now.f.place[i])
			if (fs_hop[hop].track == to && fs_hop[hop].detour == detour && !number--)
				return hop;
	}
	return -1;
}

/* Could an event be due on this track? */
static int canreceive(int track)
{
	return now.phase == Idle && (track == FS_OUTSIDE || q_len(fs_channel(track)) > 0);
}

/* Is an item due there whose route goes on to that track? */
static int prerequisites(int from, int to, int detour, int number)
{
	int mover;

	return fs_numbered_move(from, to, detour, number, &mover) >= 0;
}

static void fs_choose(int from, int to, int detour, int number)
{
	int mover;

	now.f.hop = fs_numbered_move(from, to, detour, number, &mover);
	now.f.to = to;
	now.item = mover;
}

static void fs_start(void)
{
	fs_place_items();
	fs_look();
	fs_report_bound();
	now.phase = Idle;
}

static void fs_moved(void)
{
	fs_tick largest = 0, total = 0;
	int i, booked = fs_book(now.item, now.f.to == FS_GOAL ? -1 : now.f.hop), unfinished = 0;

	for (i = 0; i < FS_ITEMS; i++) {
		largest = FS_MAX(largest, now.f.cost[i]);
		total += now.f.cost[i];
		unfinished += now.f.on[i] != FS_GOAL;
	}
	now.phase = !booked || !(readtrail || fs_can_win(largest, total)) ? Cut : unfinished ? Idle : Done;
	now.item = now.f.hop = now.f.to = 0;
	fs_count_state();
}

/* With no event ahead, the floor has jammed and the clock stops. */
static int fs_event_ahead(void)
{
	fs_look();
	return fs_next_event() != FS_NEVER;
}

static void fs_advance(void)
{
	fs_look();
	fs_pass_time();
}
