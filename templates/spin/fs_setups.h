/* What each station is set up for, and how long a change takes. A station is a row of fs_station. */

/* By station: its variable in the Promela model, which holds a row of fs_family, or FS_NONE before any work. */
#define FS_FAMILY_VARIABLE(track) &now.set_for##track,
static int *const fs_set_for[] = { FS_STATION_TRACKS(FS_FAMILY_VARIABLE) NULL };

/* The station of a track, or FS_NONE if it needs no set-ups. */
#define FS_STATION_OF(track) (FS_STATIONS && (track) < FS_TRACKS ? fs_track[track].station : FS_NONE)
/* What a hop's station must be set up for, or FS_NONE. */
#define FS_FAMILY_OF(hop) (FS_STATIONS ? fs_hop_family[hop] : FS_NONE)

#if FS_STATIONS
#define FS_SETUP_SINCE(station) now.floor.setup_since[station]
#define FS_IS_HELD(station) now.floor.is_held[station]
#else
/* The state has no such fields, and no code that runs asks for them. */
static fs_time fs_no_station;
#define FS_SETUP_SINCE(station) fs_no_station
#define FS_IS_HELD(station) fs_no_station
#endif

/* The open time that a change of family takes. `old` may be FS_NONE. */
static fs_tick fs_setup_time(int old, int family)
{
	const fs_change *change = &fs_changes[fs_family[family].first_change];
	int count = fs_family[family].change_count;

	for (; count > 1; count -= count / 2)
		if (change[count / 2].old <= old)
			change += count / 2;
	if (count == 1 && change->old == old)
		return change->time;
	return old == family ? 0 : fs_family[family].usual;
}

/* The least set-up time before a station works on a family. It may be quicker to change by way of a third one. */
FS_INLINE fs_tick fs_least_setup_time(int station, int family)
{
	fs_tick direct = fs_setup_time(*fs_set_for[station], family);

	return FS_MIN(direct, fs_family[family].least_into);
}

/* When a hop's station is set up for it, if no other item works there first. 0 if it needs no set-up. */
FS_INLINE fs_tick fs_set_up_by(int hop)
{
	int track = fs_hop[hop].track;
	int station = FS_STATION_OF(track);
	fs_tick setup;

	if (FS_FAMILY_OF(hop) == FS_NONE)
		return 0;
	setup = fs_setup_time(*fs_set_for[station], FS_FAMILY_OF(hop));
	return setup == 0 ? 0 : fs_after(FS_TIMETABLE_OF(track), FS_SETUP_SINCE(station), setup);
}

/* Whether an item is on a station at which it has just worked, so that no set-up for another item can begin. */
FS_INLINE int fs_holds_station(int item)
{
	int station = FS_STATION_OF(now.floor.track[item]);

	return station != FS_NONE && FS_IS_HELD(station);
}

/* Whether an item could do a further step where it is. That set-up would count from the end of its work. */
static int fs_may_stay(int item)
{
	FS_EACH_HOP(hop, now.floor.place[item])
		if (fs_hop[hop].track == now.floor.track[item] && FS_FAMILY_OF(hop) != FS_NONE)
			return 1;
	return 0;
}

/* An item is about to leave its track. If it has worked there, the next set-up can begin. */
FS_INLINE void fs_release_station(int item)
{
	int station = FS_STATION_OF(now.floor.track[item]);

	if (!fs_holds_station(item))
		return;
	FS_SETUP_SINCE(station) = now.floor.clock;
	FS_IS_HELD(station) = 0;
}

/* An item takes a hop that lasts until `end`. Passing through disturbs nothing. */
FS_INLINE void fs_occupy_station(int hop, fs_tick end)
{
	int station = FS_STATION_OF(fs_hop[hop].track);

	if (FS_FAMILY_OF(hop) == FS_NONE)
		return;
	*fs_set_for[station] = FS_FAMILY_OF(hop);
	FS_SETUP_SINCE(station) = end;
	FS_IS_HELD(station) = 1;
}
