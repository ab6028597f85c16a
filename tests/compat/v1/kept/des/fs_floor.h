/* Reads the floor from the channels. Nothing here changes the state. */

/* The mtype of `phase`. Spin numbers its names from the last. */
enum { Cut = 1, Done, Idle, Moving, Starting };

/* The unfinished items: those on the floor by track and position, then those outside in launch order. */
static int fs_order[FS_ITEMS], fs_afloat, fs_unfinished;
static int fs_first[FS_TRACKS], fs_count[FS_TRACKS];
/* By item: the item that must move before it can, or -1. */
static int fs_ahead[FS_ITEMS];

static void fs_look(void)
{
	int i, k, track, slot, last = -1, n = 0;

	memset(fs_count, 0, sizeof fs_count);
	for (i = 0; i < FS_ITEMS; i++)
		if (now.f.on[i] < FS_TRACKS)
			fs_count[now.f.on[i]]++;
	for (track = 0; track < FS_TRACKS; track++) {
		fs_first[track] = n;
		for (slot = 0; slot < fs_count[track]; slot++, n++) {
			i = fs_order[n] = qrecv(fs_channel(track), slot, 0, 0);
			fs_ahead[i] = slot && fs_track[track].fifo ? fs_order[n - 1] : -1;
		}
	}
	fs_afloat = n;
	for (k = 0; k < FS_ITEMS; k++) {
		i = fs_launch_order[k];
		if (now.f.on[i] == FS_OUTSIDE) {
			fs_ahead[i] = last >= 0 && fs_item[last].queue == fs_item[i].queue ? last : -1;
			last = fs_order[n++] = i;
		}
	}
	fs_unfinished = n;
}

/* When an item's time on its track is over. */
static fs_tick fs_ready(int i)
{
#if FS_LVT
	return now.f.clock + now.remaining[i];
#else
	return now.f.cost[i];
#endif
}

/* How long a hop takes. */
static fs_tick fs_duration(int hop)
{
	return fs_hop[hop].time;
}

static int fs_carriers_bind(void)
{
	return now.carriers < FS_ITEMS;
}

/* An item leaves before it enters, so its own track always has room for it. */
static int fs_has_room(int i, int track)
{
	return fs_count[track] < fs_track[track].capacity || now.f.on[i] == track;
}

/* Whether nothing but room ahead keeps an item where it is. */
static int fs_is_due(int i)
{
	return fs_ahead[i] < 0 && fs_ready(i) <= now.f.clock && (now.f.on[i] != FS_OUTSIDE || fs_afloat < now.carriers);
}

/* The next time at which an item becomes due. */
static fs_tick fs_next_event(void)
{
	fs_tick next = FS_NEVER;
	int k;

	for (k = 0; k < fs_unfinished; k++)
		if (fs_ahead[fs_order[k]] < 0 && fs_ready(fs_order[k]) > now.f.clock)
			next = FS_MIN(next, fs_ready(fs_order[k]));
	return next;
}
