/* Short runs near a trail, their guide, which prove nothing. At each choice pan first does as that trail did.
 * Here and there it also tries the other answer, and then goes on as the trail did, to see where that ends.
 *
 * FS_GUIDE       a file with the number of moves, and a line for each: item, place, hop, time, and 1 if it was put off.
 * FS_DEVIATIONS  at how many choices in 1000 the other answer is tried.
 * FS_MORE        the same, for the choices soon after such a deviation.
 * FS_ENERGY      a schedule counts if makespan + FS_SMOOTHING * total + FS_URGENCY * tardiness is below this, even if
 *                it is not the best.
 */

/* The answers to a choice. The state holds one in a byte. */
typedef enum { FS_NO_ANSWER, FS_MOVE, FS_WAIT } fs_answer;

/* Each deviation multiplies the paths, so one path has few. */
#define FS_MOST_DEVIATIONS 3
/* Further deviations follow the first within this share of a mean trip, while the same items are about. */
#define FS_DEVIATION_WINDOW 0.25
/* The guide's moves are numbered from 1, so this ends a list of them. */
#define FS_NO_MOVE 0

typedef struct {
	int place;
	int hop;
	int was_put_off;
	int next;	/* the same item's next move */
	fs_tick time;
} fs_guide_move;

static struct {
	fs_guide_move *moves;	/* NULL in a run with no guide */
	int first_move[FS_ITEMS];	/* by item; these also give the order of the launches */
	long first_chance;	/* FS_DEVIATIONS */
	long further_chance;	/* FS_MORE */
} fs_guide;

/* Reads one line into `move`. Returns its item, or FS_NONE if there is no such line. */
static int fs_read_guide_move(FILE *file, fs_guide_move *move)
{
	long long time;
	int item;

	if (fscanf(file, "%d %d %d %lld %d", &item, &move->place, &move->hop, &time, &move->was_put_off) != 5)
		return FS_NONE;
	move->time = time;
	return item;
}

static void fs_read_guide_moves(FILE *file, int count)
{
	static int last_move[FS_ITEMS];

	for (int number = 1; number <= count; number++) {
		int item = fs_read_guide_move(file, &fs_guide.moves[number]);

		if (item == FS_NONE)
			return;
		if (fs_guide.first_move[item] == FS_NO_MOVE)
			fs_guide.first_move[item] = number;
		else
			fs_guide.moves[last_move[item]].next = number;
		last_move[item] = number;
	}
}

static void fs_read_guide(void)
{
	const char *path = getenv("FS_GUIDE");
	FILE *file = path ? fopen(path, "r") : NULL;
	int count;

	if (!file)
		return;
	if (fscanf(file, "%d", &count) == 1)
		fs_guide.moves = calloc(count + 1, sizeof *fs_guide.moves);
	if (fs_guide.moves)
		fs_read_guide_moves(file, count);
	fclose(file);
	fs_guide.first_chance = fs_setting("FS_DEVIATIONS", 0);
	fs_guide.further_chance = fs_setting("FS_MORE", 0);
}

/* What an item did at its present place, or NULL. If it came by more than once, the visit nearest in time. */
static const fs_guide_move *fs_guide_move_of(int item)
{
	const fs_guide_move *nearest = NULL;

	for (int number = fs_guide.first_move[item]; number != FS_NO_MOVE; number = fs_guide.moves[number].next) {
		const fs_guide_move *move = &fs_guide.moves[number];

		if (move->place != now.floor.place[item])
			continue;
		if (!nearest || llabs(move->time - now.floor.clock) <= llabs(nearest->time - now.floor.clock))
			nearest = move;
	}
	return nearest;
}

/* Whether the guide launched another item first that could launch next. */
static int fs_launches_out_of_turn(int item)
{
	for (int rank = fs_view.on_floor; rank < fs_view.unfinished; rank++) {
		int other = fs_view.items[rank];

		if (fs_view.ahead[other] == FS_NONE && fs_guide.first_move[other] < fs_guide.first_move[item])
			return 1;
	}
	return 0;
}

/* How the guide would answer the choice on offer, if it has anything to say. */
static fs_answer fs_guide_answer(void)
{
	const fs_guide_move *move = fs_guide_move_of(now.item);
	int is_early;

	if (now.floor.from == FS_OUTSIDE && fs_launches_out_of_turn(now.item))
		return FS_WAIT;
	if (!move)
		return FS_NO_ANSWER;
	is_early = now.floor.clock < move->time;
	if (move->hop == now.floor.hop)
		return move->was_put_off && is_early ? FS_WAIT : FS_MOVE;
	if (fs_is_asleep(now.item, move->hop))
		return move->was_put_off && now.floor.clock <= move->time ? FS_WAIT : FS_NO_ANSWER;
	if (is_early || fs_has_room(now.item, fs_hop[move->hop].track))
		return FS_WAIT;
	/* The item is late and the guide's track is full. A track beside it, to the same place, serves too. */
	return fs_hop[move->hop].next == fs_hop[now.floor.hop].next ? FS_MOVE : FS_WAIT;
}

/* Draws whether the other answer is tried too. */
static int fs_may_deviate(void)
{
	fs_tick since_first = now.floor.clock - now.floor.first_deviation_time;

	if (now.floor.deviations == 0)
		return fs_chance(fs_guide.first_chance);
	if (now.floor.deviations >= FS_MOST_DEVIATIONS || since_first >= fs_mean_trip * FS_DEVIATION_WINDOW)
		return 0;
	return fs_chance(fs_guide.further_chance);
}

static void fs_count_deviation(void)
{
	if (now.floor.deviations == 0)
		now.floor.first_deviation_time = now.floor.clock;
	now.floor.deviations++;
}
