/* The guard and the step of the model that looks for a jam. */

static int fs_carriers;
/* The depth of the shallowest jam so far. `pan -i` alone would also report others of the same length. */
static long fs_shallowest_jam = INT32_MAX;

void fs_init(void)
{
	setvbuf(stdout, NULL, _IOLBF, 0);
	fs_carriers = fs_setting("FS_CARRIERS", FS_ITEMS);
}

static int fs_has_free_carrier(void)
{
	int on_floor = 0;

	for (int track = 0; track < FS_TRACKS; track++)
		on_floor += fs_length(track);
	return on_floor < fs_carriers;
}

/* Is there such a move, with room and a carrier for it? */
static int prerequisites(int from, int to, int number)
{
	fs_move move;

	if (!fs_find_possible_move(from, to, number, &move))
		return 0;
	return from != FS_OUTSIDE || to == FS_GOAL || fs_has_free_carrier();
}

/* A new jam must hold the track that has just been entered. */
static void fs_moved(int to)
{
	uint8_t visited[FS_TRACKS] = { 0 };

	fs_forget_move();
	now.jam = to != FS_GOAL && depth < fs_shallowest_jam && !fs_can_drain(to, visited);
	if (now.jam)
		fs_shallowest_jam = depth;
}
