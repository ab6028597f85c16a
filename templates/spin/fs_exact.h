/* The guards and steps that the exact Promela model calls. */

/* Is the item that is to move on this track, with its event due? */
#define canreceive(track) (now.floor.from == (track) && now.phase == Moving && !now.floor.must_wait)
/* Does its route go on to this track? */
#define prerequisites(track) (now.floor.to == (track))
/* Is that track open? If it cannot pause, will it stay so until the item is through? */
#define is_open(track) fs_is_open_for(now.item, now.floor.hop)
/* Has that station had the time to be set up for the item's step? */
#define is_set_up(track) fs_is_set_up_for(now.floor.hop)

#define fs_may_wait() (now.floor.may_wait)
#define fs_rather_wait() (now.floor.may_wait && (fs_tries_waiting_first || readtrail))

/* Ends every step of the model. Needs fs_read_floor. */
static void fs_prepare_next_step(void)
{
	int has_moved = now.floor.has_moved;

	fs_make_offer();
	fs_tries_waiting_first = 0;
	fs_count_state();
	if (!now.floor.may_wait)
		return;
	now.floor.has_moved = 0;
	if (!readtrail)
		fs_branch(has_moved);
}

/* Notes the answer to the choice on offer, if there is one. */
static void fs_note_answer(fs_answer answer)
{
	if (now.floor.may_wait)
		Printf("CHOICE %d %d %d %d\n", now.carriers, now.item, now.floor.hop, answer == FS_MOVE);
	if (now.floor.deviating_answer == answer)
		fs_count_deviation();
}

static void fs_start(void)
{
	fs_read_neighbourhood();
	fs_read_guide();
	fs_place_items();
	fs_read_floor();
	fs_report_bound();
	now.floor.has_moved = 1;
	fs_prepare_next_step();
}

/* Books the move that a node has just made on the channels. False if no schedule can follow it. */
static int fs_apply_move(void)
{
	int track = now.floor.to;
	int took_carrier = fs_needs_carrier(now.item);

	memset(&now.floor.asleep[now.item], 0, sizeof(fs_hop_set));
	if (!fs_book(now.item, fs_chosen_hop()))
		return 0;
	fs_read_floor();
	if (track == FS_GOAL)
		return 1;
	fs_wake_moves(track, took_carrier);
	return !(FS_USE_JAM_CUTS && fs_is_jammed(track));
}

static void fs_moved(void)
{
	fs_note_answer(FS_MOVE);
	if (!fs_apply_move()) {
		fs_withdraw_offer(Cut);
		return;
	}
	now.floor.has_moved = 1;
	fs_prepare_next_step();
}

static void fs_wait(void)
{
	fs_note_answer(FS_WAIT);
	fs_put_to_sleep(now.item, now.floor.hop);
	fs_read_floor();
	fs_prepare_next_step();
}

static void fs_advance(void)
{
	fs_read_floor();
	fs_pass_time();
	fs_prepare_next_step();
}
