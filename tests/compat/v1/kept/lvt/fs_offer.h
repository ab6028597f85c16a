/* Which move is on offer, and the guards that the Promela model asks.
 * The offer depends on the state alone, so a trail replays with no settings.
 */

enum { FS_MOVING = 1, FS_WAITING };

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

/* Waiting gains nothing if no rival can come, or if the item can be through a station and in a store before one does. */
static int fs_cannot_gain(int i, int hop)
{
	int track = fs_hop[hop].track, next = fs_hop[hop].next;
	fs_tick woken = fs_wake_time(i, hop);

	return woken == FS_NEVER
	    || (fs_track[track].capacity == 1 && (fs_place[next].parking >= 0 || fs_place[next].finishes)
	        && !(now.f.on[i] == FS_OUTSIDE && fs_carriers_bind())
	        && woken - fs_track[track].least_stay >= now.f.clock + fs_duration(hop));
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
	*forced = *forced && best >= 0 && fs_cannot_gain(i, best);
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
	now.item = now.f.hop = now.f.may_wait = now.f.must_wait = now.f.deviates_by = 0;
	now.f.from = now.f.to = FS_GOAL;
}

/* The bounds are dear, and seldom cut while most items are outside. A run that proves nothing skips them then. */
static int fs_may_win(void)
{
	fs_tick makespan, total;

	if ((fs_width || fs_guide) && fs_unfinished - fs_afloat > 2 * FS_MIN(now.carriers, 12))
		return now.f.clock < fs_limit[0];
	return fs_bounds(&makespan, &total);
}

/* Follows every step of the model. Needs fs_look. */
static void fs_next(void)
{
	int advice, fresh = now.f.fresh;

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
	if (*fs_prefix) {
		now.f.must_wait = now.f.may_wait = *fs_prefix++ == '0';
		return;
	}
	/* Where pan only follows a guide, the dear tests are made for every fourth item only. */
	advice = fs_guide ? fs_guide_waits() : -1;
	if ((advice < 0 || (fresh && now.item % 4 == 0)) && (!fs_estimate() || !fs_may_win() || (fresh && fs_is_dominated()) || (fs_width && !fs_is_among_best()))) {
		fs_withdraw_offer(Cut);
		return;
	}
	fs_waits_first = advice >= 0 ? advice : fs_better_way_opens_soon() != (fs_noise && fs_chance(fs_noise));
	if (fs_guide && fs_may_deviate())
		now.f.deviates_by = fs_waits_first ? FS_MOVING : FS_WAITING;
	else if (fs_guide)
		now.f.must_wait = now.f.may_wait = fs_waits_first, fs_waits_first = 0;
}

/* Notes the answer to the choice on offer, if there is one. */
static void fs_answered(int answer)
{
	if (now.f.may_wait)
		Printf("CHOICE %d %d %d %d\n", now.carriers, now.item, now.f.hop, answer == FS_MOVING);
	if (now.f.deviates_by == answer && !now.f.deviations++)
		now.f.deviated_at = now.f.clock;
}

/* Is the item that is to move on this track, with its event due? */
#define canreceive(track) (now.f.from == (track) && now.phase == Moving && !now.f.must_wait)
/* Does its route go on to this track? */
#define prerequisites(track) (now.f.to == (track))

#define fs_may_wait() (now.f.may_wait)
#define fs_rather_wait() (now.f.may_wait && (fs_waits_first || readtrail))

static void fs_start(void)
{
	fs_read_neighbourhood();
	fs_read_guide();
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

	fs_answered(FS_MOVING);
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
	fs_answered(FS_WAITING);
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
