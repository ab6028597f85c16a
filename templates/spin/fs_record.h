/* Writes a trail file for a schedule, and announces it. */

/* Room for "cost", two times of 60 bits and ".trail". */
#define FS_NAME_BYTES 96
/* Room for the name that pan gives a trail, as the format in fs_rename_trail cuts it. */
#define FS_PAN_NAME_BYTES 512

/* Appends "_" and a time in the layout's unit, with no needless decimals. */
static void fs_append_time(char *text, fs_tick ticks)
{
	long long thousandths = ticks * FS_TICK;
	char *end = text + strlen(text);

	end += sprintf(end, "_%lld.%03lld", thousandths / 1000, thousandths % 1000);
	while (end[-1] == '0')
		end--;
	if (end[-1] == '.')
		end--;
	*end = '\0';
}

static void fs_name_trail(char name[FS_NAME_BYTES], fs_key key)
{
	strcpy(name, "cost");
	fs_append_time(name, key.first);
	if (FS_KEY_HAS_SECOND)
		fs_append_time(name, key.second);
	strcat(name, ".trail");
}

/* Marks a trail as this model's, in a line that a replay skips as it starts with a negative number. False if that fails. */
static int fs_mark_trail(const char *path)
{
	FILE *file = fopen(path, "a");

	return file && fprintf(file, "-9:%d:0\n", FS_MODEL) >= 0 && fclose(file) == 0;
}

/* Names the trail that pan has just written after its cost, and makes its schedule the incumbent. */
static void fs_rename_trail(void)
{
	fs_cost cost = fs_cost_so_far();
	char written[FS_PAN_NAME_BYTES];
	char name[FS_NAME_BYTES];

	if (readtrail)
		return;
	sprintf(written, "%.400s.%.100s", TrailFile, tprefix);
	fs_name_trail(name, fs_key_of(cost));
	if (!fs_mark_trail(written) || rename(written, name) != 0) {
		perror(name);
		exit(1);
	}
	/* pan would put a number into the name of its next trail. */
	Nr_Trails = 0;
	fs_set_incumbent(cost);
	if (FS_TARDINESS)
		printf("BEST %lld %lld %lld %s\n", (long long)cost.makespan, (long long)cost.total, (long long)cost.tardiness, name);
	else
		printf("BEST %lld %lld %s\n", (long long)cost.makespan, (long long)cost.total, name);
}

/* No error is raised, so that "errors: 0" still means that nothing went wrong. */
static void fs_write_trail(void)
{
	if (!readtrail)
		putrail();
	fs_rename_trail();
}
