/* Reads the floor from the channels. Nothing here changes the state. */

/* The mtype of `phase`. Spin numbers its names from the last. */
enum { Cut = 1, Done, Idle, Moving, Starting };

/* Who stands where, as of the last call of fs_read_floor. */
static struct {
	/* The unfinished items: those on the floor by track and position, then those outside in launch order. */
	int items[FS_ITEMS];
	int on_floor;	/* how many of them are on the floor */
	int unfinished;	/* how many there are */
	int front[FS_TRACKS];	/* by track: where its items begin in `items` */
	int length[FS_TRACKS];	/* by track: how many items it holds */
	int ahead[FS_ITEMS];	/* by item: the item that must move before it can, or FS_NONE */
} fs_view;

static void fs_read_tracks(void)
{
	int count = 0;

	memset(fs_view.length, 0, sizeof fs_view.length);
	for (int item = 0; item < FS_ITEMS; item++)
		if (now.floor.track[item] < FS_TRACKS)
			fs_view.length[now.floor.track[item]]++;
	for (int track = 0; track < FS_TRACKS; track++) {
		fs_view.front[track] = count;
		for (int position = 0; position < fs_view.length[track]; position++) {
			int item = fs_message(track, position);

			fs_view.ahead[item] = position > 0 && fs_track[track].fifo ? fs_view.items[count - 1] : FS_NONE;
			fs_view.items[count] = item;
			count++;
		}
	}
	fs_view.on_floor = count;
}

static void fs_read_launch_queues(void)
{
	int count = fs_view.on_floor;
	int previous = FS_NONE;

	for (int rank = 0; rank < FS_LAUNCHES; rank++) {
		int item = fs_launch_order[rank];

		if (now.floor.track[item] != FS_OUTSIDE)
			continue;
		fs_view.ahead[item] = previous != FS_NONE && fs_item[previous].queue == fs_item[item].queue ? previous : FS_NONE;
		fs_view.items[count] = item;
		count++;
		previous = item;
	}
	fs_view.unfinished = count;
}

static void fs_read_floor(void)
{
	fs_read_tracks();
	fs_read_launch_queues();
}

/* The item at a position of a track, counted from the front. */
FS_INLINE int fs_item_at(int track, int position)
{
	return fs_view.items[fs_view.front[track] + position];
}

/* How many items of a full track are free to leave it. They are its first. */
FS_INLINE int fs_leaders(int track)
{
	return fs_track[track].fifo ? 1 : fs_view.length[track];
}

/* When an item's present stay is over, or when it is released. */
FS_INLINE fs_tick fs_ready_time(int item)
{
#if FS_LVT
	return now.floor.clock + now.remaining[item];
#else
	return now.floor.ready[item];
#endif
}

/* The same, but never in the past. */
FS_INLINE fs_tick fs_ready_from_now(int item)
{
	fs_tick ready = fs_ready_time(item);

	return FS_MAX(now.floor.clock, ready);
}

FS_INLINE int fs_carriers_bind(void)
{
	return now.carriers < FS_ITEMS;
}

/* Whether an item must get one of too few carriers before it can move. */
FS_INLINE int fs_needs_carrier(int item)
{
	return now.floor.track[item] == FS_OUTSIDE && fs_carriers_bind();
}

/* An item leaves before it enters, so its own track always has room for it. */
FS_INLINE int fs_has_room(int item, int track)
{
	return fs_view.length[track] < fs_track[track].capacity || now.floor.track[item] == track;
}

/* Whether an item is first in line, and its stay is over. */
FS_INLINE int fs_is_ready(int item)
{
	return fs_view.ahead[item] == FS_NONE && fs_ready_time(item) <= now.floor.clock;
}

/* Whether nothing but the tracks ahead keeps an item where it is. */
FS_INLINE int fs_is_due(int item)
{
	return fs_is_ready(item) && (now.floor.track[item] != FS_OUTSIDE || fs_view.on_floor < now.carriers);
}
