/* Short runs near a trail, which prove nothing. At each choice pan first does as that trail did.
 * Here and there it also tries the other answer, and then goes on as the trail did, to see where that ends.
 *
 * FS_GUIDE       a file with a line for each move of the trail: item, place, hop, time, and 1 if it was put off.
 * FS_DEVIATIONS  at how many choices in 1000 the other answer is tried.
 * FS_MORE        the same, for the choices soon after such a deviation.
 * FS_ENERGY      a schedule counts if makespan + FS_SMOOTHING * total is below this, even if it is not the best.
 */

typedef struct { int place, hop, put_off, next; fs_tick time; } fs_advice;

static fs_advice *fs_guide;
/* By item: its first move in the guide, whose index is also its rank among the launches. */
static int fs_first_advice[FS_ITEMS];
static long fs_deviations, fs_more;

static void fs_read_guide(void)
{
	FILE *file = getenv("FS_GUIDE") ? fopen(getenv("FS_GUIDE"), "r") : NULL;
	int n, i, count, last[FS_ITEMS];
	long long time;

	if (!file || fscanf(file, "%d", &count) != 1 || !(fs_guide = calloc(count + 1, sizeof *fs_guide)))
		return;
	for (n = 1; n <= count && fscanf(file, "%d %d %d %lld %d", &i, &fs_guide[n].place, &fs_guide[n].hop, &time, &fs_guide[n].put_off) == 5; n++) {
		fs_guide[n].time = time;
		*(fs_first_advice[i] ? &fs_guide[last[i]].next : &fs_first_advice[i]) = n;
		last[i] = n;
	}
	fclose(file);
	fs_deviations = fs_setting("FS_DEVIATIONS", 0);
	fs_more = fs_setting("FS_MORE", 0);
}

/* What an item did at its present place. If it came by more than once, the visit nearest in time. */
static const fs_advice *fs_advice_for(int i)
{
	const fs_advice *nearest = NULL;
	int n;

	for (n = fs_first_advice[i]; n; n = fs_guide[n].next)
		if (fs_guide[n].place == now.f.place[i]
		    && (!nearest || llabs(fs_guide[n].time - now.f.clock) <= llabs(nearest->time - now.f.clock)))
			nearest = &fs_guide[n];
	return nearest;
}

/* Whether the guide would put off the move on offer: 1, 0, or -1 if it has nothing to say. */
static int fs_guide_waits(void)
{
	const fs_advice *advice = fs_advice_for(now.item);
	int k;

	for (k = fs_afloat; now.f.from == FS_OUTSIDE && k < fs_unfinished; k++)
		if (fs_ahead[fs_order[k]] < 0 && fs_first_advice[fs_order[k]] < fs_first_advice[now.item])
			return 1;
	if (!advice)
		return -1;
	if (advice->hop == now.f.hop)
		return advice->put_off && now.f.clock < advice->time;
	if (fs_is_asleep(now.item, advice->hop))
		return advice->put_off && now.f.clock <= advice->time ? 1 : -1;
	/* A track beside the guide's, to the same place, serves too once the item is late. */
	return fs_hop[advice->hop].next != fs_hop[now.f.hop].next || now.f.clock < advice->time || fs_has_room(now.item, fs_hop[advice->hop].track);
}

/* The first deviation on a path is drawn by chance. A few more may follow while the same items are about. */
static int fs_may_deviate(void)
{
	if (!now.f.deviations)
		return fs_chance(fs_deviations);
	return now.f.deviations < 3 && now.f.clock - now.f.deviated_at < fs_scale / 4 && fs_chance(fs_more);
}
