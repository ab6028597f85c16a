/* Where an item is when it is on no track. */
#define FS_OUTSIDE FS_TRACKS
#define FS_GOAL (FS_TRACKS + 1)

#define FS_MAX(a, b) ((a) > (b) ? (a) : (b))
#define FS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define FS_EACH_HOP(h, place) for (h = fs_place[place].first_hop; h < fs_place[(place) + 1].first_hop; h++)

/* Settings come from the environment, so that one verifier serves many runs. */
static int64_t fs_setting(const char *name, int64_t otherwise)
{
	const char *text = getenv(name);

	return text ? strtoll(text, NULL, 10) : otherwise;
}

#undef MEMLIM
#define MEMLIM fs_setting("FS_MEMORY_MB", 4096)
#define C_INIT fs_init()
void fs_init(void);
