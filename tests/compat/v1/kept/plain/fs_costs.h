/* What moves and time do to the costs. */

static void fs_place_items(void)
{
	int i;

	for (i = 0; i < FS_ITEMS; i++) {
		now.f.on[i] = FS_OUTSIDE;
		now.f.place[i] = fs_item[i].origin;
		now.f.cost[i] = fs_item[i].release;
#if FS_LVT
		now.remaining[i] = fs_item[i].release;
#endif
	}
}

/* An item takes a hop, or finishes if that is -1. False if it would pass the horizon, which the state cannot hold. */
static int fs_book(int i, int hop)
{
	fs_tick until = now.f.clock + (hop < 0 ? 0 : fs_duration(hop));

	Printf("MOVE %lld %d %d\n", (long long)now.f.clock, i, hop);
	if (until > FS_HORIZON)
		return 0;
	now.f.cost[i] = until;
#if FS_LVT
	now.remaining[i] = until - now.f.clock;
#endif
	now.f.on[i] = hop < 0 ? FS_GOAL : fs_hop[hop].track;
	now.f.place[i] = hop < 0 ? 0 : fs_hop[hop].next;
	if (hop < 0) {
		now.f.largest = until;
		now.f.total += until;
	}
	return 1;
}

/* Under LVT, the clock process has just counted every item's remaining time down by one. */
static void fs_pass_time(void)
{
	now.f.clock = FS_LVT ? now.f.clock + 1 : fs_next_event();
}
