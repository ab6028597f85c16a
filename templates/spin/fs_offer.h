/* Which move is on offer, and the guards that the Promela model asks.
 * The offer depends on the state alone, so a trail replays with no settings.
 */

/* Set with the offer, and read by the first guard that pan tries after it. */
static int fs_waits_first;

static void fs_offer(int i, int hop, int may_wait)
{
	now.phase = Moving;
	now.item = i;
	now.f.hop = hop < 0 ? 0 : hop;
	now.f.from = now.f.on[i];
	now.f.to = hop < 0 ? FS_GOAL : fs_hop[hop].track;
	now.f.may_wait = may_wait;
}

/* The best move that a due item can make now, or -1. Sets `forced` if waiting cannot help the item. */
static int fs_best_move(int i, int *forced)
{
	int hop, best = -1, place = now.f.place[i], on = now.f.on[i];

	*forced = 1;
	if (fs_place[place].parking >= 0 && (on == FS_OUTSIDE ? !fs_carriers_bind() : !fs_track[on].open))
		return fs_place[place].parking;
	FS_EACH_HOP(hop, place) {
		if (fs_is_pointless(i, hop))
			continue;
		if (fs_is_asleep(i, hop))
			*forced = *forced && fs_wake_time(i, hop) == FS_NEVER;
		else if (best < 0 && fs_has_room(i, fs_hop[hop].track))
			best = hop;
		else
			*forced = 0;
	}
	*forced = *forced && best >= 0 && fs_wake_time(i, best) == FS_NEVER;
	return best;
}

/* Finishing comes first, then forced moves, then the choice of the lowest item on the floor, then launches. */
static void fs_find_offer(void)
{
	int k, forced, chooser = -1, choice = -1;

	for (k = 0; k < fs_unfinished; k++) {
		int i = fs_order[k], hop = -1;

		if (!fs_is_due(i))
			continue;
		if (fs_place[now.f.place[i]].finishes || ((hop = fs_best_move(i, &forced)) >= 0 && forced)) {
			fs_offer(i, hop, 0);
			return;
		}
		if (hop >= 0 && (chooser < 0 || (i < chooser && (k < fs_afloat || now.f.on[chooser] == FS_OUTSIDE))))
			chooser = i, choice = hop;
	}
	if (chooser >= 0)
		fs_offer(chooser, choice, 1);
	else
		now.phase = !fs_unfinished ? Done : fs_next_event() <= FS_HORIZON ? Idle : Cut;
}

/* Whether a better way, full at present, opens sooner than the move on offer would pay off. */
static int fs_better_way_opens_soon(void)
{
	int hop, i = now.item;
	fs_tick finish = now.f.clock + fs_duration(now.f.hop) + fs_place[fs_hop[now.f.hop].next].remaining;

	FS_EACH_HOP(hop, now.f.place[i])
		if (!fs_is_asleep(i, hop) && !fs_has_room(i, fs_hop[hop].track)
		    && fs_room_time(i, fs_hop[hop].track) + fs_duration(hop) + fs_place[fs_hop[hop].next].remaining < finish)
			return 1;
	return 0;
}

static void fs_withdraw_offer(int phase)
{
	now.phase = phase;
	now.item = now.f.hop = now.f.may_wait = 0;
	now.f.from = now.f.to = FS_GOAL;
}

/* Follows every step of the model. Needs fs_look. */
static void fs_next(void)
{
	fs_tick makespan, total;
	int fresh = now.f.fresh;

	fs_withdraw_offer(Idle);
	fs_find_offer();
	fs_waits_first = 0;
	fs_count_state();
	if (!now.f.may_wait)
		return;
	/* Dominance is tested once between two moves. Tested more often, a state would cut its own waiting child. */
	now.f.fresh = 0;
	if (readtrail)
		return;
	if (!fs_estimate() || !fs_bounds(&makespan, &total) || (fresh && fs_is_dominated()))
		fs_withdraw_offer(Cut);
	else
		fs_waits_first = fs_better_way_opens_soon() != (fs_noise && fs_chance(fs_noise));
}

/* Is the item that is to move on this track, with its event due? */
#define canreceive(track) (now.f.from == (track) && now.phase == Moving)
/* Does its route go on to this track? */
#define prerequisites(track) (now.f.to == (track))

#define fs_may_wait() (now.f.may_wait)
#define fs_rather_wait() (now.f.may_wait && (fs_waits_first || readtrail))

static void fs_start(void)
{
	fs_place_items();
	fs_look();
	fs_report_bound();
	now.f.fresh = 1;
	fs_next();
}

/* Books the move that a node has just made on the channels. */
static void fs_moved(void)
{
	uint8_t seen[FS_TRACKS];
	int k, hop, track = now.f.to, launched = now.f.from == FS_OUTSIDE && fs_carriers_bind();

	memset(now.f.asleep[now.item], 0, FS_SLEEP_BYTES);
	if (!fs_book(now.item, track == FS_GOAL ? -1 : now.f.hop)) {
		fs_withdraw_offer(Cut);
		return;
	}
	fs_look();
	if (track != FS_GOAL) {
		for (k = 0; k < fs_unfinished; k++) {
			int i = fs_order[k];

			if (fs_ahead[i] < 0 && fs_ready(i) <= now.f.clock)
				FS_EACH_HOP(hop, now.f.place[i])
					if ((launched && k >= fs_afloat) || (fs_hop[hop].track == track && !fs_track[track].open))
						fs_set_asleep(i, hop, 0);
		}
		memset(seen, 0, sizeof seen);
		if (!fs_can_drain(track, seen)) {
			fs_withdraw_offer(Cut);
			return;
		}
	}
	now.f.fresh = 1;
	fs_next();
}

static void fs_wait(void)
{
	fs_set_asleep(now.item, now.f.hop, 1);
	fs_look();
	fs_next();
}

static void fs_advance(void)
{
	fs_look();
	fs_pass_time();
	fs_next();
}
