/* The guards and steps of the paper's own set-up. Every move that is possible is an option, and time passes only
 * when there is none. A branch is cut only once the costs so far reach the incumbent's.
 */

/* A search for one option of a node. The moves from one track to another are numbered: by item, and then by hop.
 * Detours have options of their own, which pan tries last: in one fixed order, items would circle for ever.
 */
typedef struct {
	int to;
	int detour;
	int to_skip;	/* how many fitting moves come before the wanted one */
	int item;	/* these two are the result */
	int hop;
} fs_option;

/* Counts a fitting move. True if it is the wanted one. */
FS_INLINE int fs_count_move(fs_option *option, int item, int hop)
{
	option->item = item;
	option->hop = hop;
	option->to_skip--;
	return option->to_skip < 0;
}

/* Whether a hop on one of an item's fastest routes has room, and only waits for a set-up or for its track to open. */
static int fs_awaits_opening(int item)
{
	FS_EACH_HOP(hop, now.floor.place[item]) {
		int track = fs_hop[hop].track;
		int has_room = track == now.floor.track[item] || q_len(fs_channel(track)) < fs_track[track].capacity;

		if (!fs_hop[hop].detour && has_room && !fs_may_enter(item, hop))
			return 1;
	}
	return 0;
}

/* Such an item takes no hop that brings it no nearer. It would circle, and in no time at all the clock would stand. */
FS_INLINE int fs_rather_stays(int item, int hop)
{
	int gets_nearer = fs_place[fs_hop[hop].next].remaining < fs_place[now.floor.place[item]].remaining;

	return !FS_USE_PROMPT_ENTRY && !gets_nearer && fs_awaits_opening(item);
}

/* Counts the moves of an item that is first in line. True if the wanted one is among them. */
FS_INLINE int fs_find_among_moves(fs_option *option, int item)
{
	int place = now.floor.place[item];

	if (fs_ready_time(item) > now.floor.clock)
		return 0;
	if (fs_place[place].finishes)
		return option->to == FS_GOAL && fs_count_move(option, item, FS_FINISH);
	FS_EACH_HOP(hop, place) {
		if (fs_hop[hop].track != option->to || fs_hop[hop].detour != option->detour)
			continue;
		if (!fs_rather_stays(item, hop) && fs_count_move(option, item, hop))
			return 1;
	}
	return 0;
}

static int fs_has_free_carrier(void)
{
	int on_floor = 0;

	for (int item = 0; item < FS_ITEMS; item++)
		on_floor += now.floor.track[item] < FS_TRACKS;
	return on_floor < now.carriers;
}

static int fs_find_launch(fs_option *option)
{
	int last_queue = FS_NONE;

	if (!fs_has_free_carrier())
		return 0;
	for (int rank = 0; rank < FS_LAUNCHES; rank++) {
		int item = fs_launch_order[rank];

		if (now.floor.track[item] != FS_OUTSIDE || fs_item[item].queue == last_queue)
			continue;
		last_queue = fs_item[item].queue;
		if (fs_find_among_moves(option, item))
			return 1;
	}
	return 0;
}

/* `from` is not empty. */
FS_INLINE int fs_find_move(fs_option *option, int from)
{
	int leaders;

	if (from == FS_OUTSIDE)
		return fs_find_launch(option);
	leaders = fs_track[from].fifo ? 1 : q_len(fs_channel(from));
	for (int position = 0; position < leaders; position++)
		if (fs_find_among_moves(option, fs_message(from, position)))
			return 1;
	return 0;
}

/* Could an event be due on this track? */
static int canreceive(int track)
{
	return now.phase == Idle && (track == FS_OUTSIDE || q_len(fs_channel(track)) > 0);
}

/* The move that `prerequisites` has just found, for the rest of the same guard. */
static fs_option fs_found;

/* Is an item due there whose route goes on to that track? */
static int prerequisites(int from, int to, int detour, int number)
{
	fs_found.to = to;
	fs_found.detour = detour;
	fs_found.to_skip = number;
	return fs_find_move(&fs_found, from);
}

/* Is that track open? If it cannot pause, will it stay so until the item is through? */
#define is_open(track) fs_is_open_for(fs_found.item, fs_found.hop)
/* Has that station had the time to be set up for the item's step? */
#define is_set_up(track) fs_is_set_up_for(fs_found.hop)

static void fs_choose(int from, int to, int detour, int number)
{
	fs_option option = { .to = to, .detour = detour, .to_skip = number };

	fs_find_move(&option, from);
	now.item = option.item;
	now.floor.hop = option.hop;
	now.floor.to = to;
}

static void fs_start(void)
{
	fs_place_items();
	fs_read_floor();
	fs_report_bound();
	now.phase = Idle;
}

/* The paper's cost so far charges each item as if it finished when its present stay ends. */
static int fs_phase_after_move(void)
{
	fs_cost cost = { 0 };
	int unfinished = 0;

	for (int item = 0; item < FS_ITEMS; item++) {
		fs_charge(&cost, item, now.floor.ready[item]);
		unfinished += now.floor.track[item] != FS_GOAL;
	}
	if (!readtrail && !fs_beats_incumbent(cost))
		return Cut;
	return unfinished ? Idle : Done;
}

static void fs_moved(void)
{
	int is_booked = fs_book(now.item, fs_chosen_hop());

	now.phase = is_booked ? fs_phase_after_move() : Cut;
	now.item = 0;
	now.floor.hop = 0;
	now.floor.to = 0;
	fs_count_state();
}

/* With no event ahead, the floor has jammed and the clock stops. */
static int fs_event_ahead(void)
{
	fs_read_floor();
	return fs_next_event() != FS_NEVER;
}

static void fs_advance(void)
{
	fs_read_floor();
	fs_pass_time();
}
