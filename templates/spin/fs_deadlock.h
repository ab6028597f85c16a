/* Finds full tracks that wait for each other in a circle. No schedule goes on from such a jam. */

/* Whether a track has room, or can get some once the full tracks ahead of it move. */
static int fs_can_drain(int track, uint8_t visited[FS_TRACKS])
{
	if (fs_view.length[track] < fs_track[track].capacity)
		return 1;
	if (visited[track])
		return 0;
	visited[track] = 1;
	for (int position = 0; position < fs_leaders(track); position++) {
		int place = now.floor.place[fs_item_at(track, position)];

		if (fs_place[place].finishes)
			return 1;
		FS_EACH_HOP(hop, place)
			if (fs_hop[hop].track == track || fs_can_drain(fs_hop[hop].track, visited))
				return 1;
	}
	return 0;
}

/* A new jam must hold the track that has just been entered. Needs fs_read_floor. */
static int fs_is_jammed(int track)
{
	uint8_t visited[FS_TRACKS];

	memset(visited, 0, sizeof visited);
	return !fs_can_drain(track, visited);
}
