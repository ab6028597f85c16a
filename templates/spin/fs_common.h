/* Where an item is when it is on no track. */
#define FS_OUTSIDE FS_TRACKS
#define FS_GOAL (FS_TRACKS + 1)

/* In place of an item, a hop or an index: there is none. */
#define FS_NONE (-1)
/* In place of a hop: the item finishes. A MOVE line prints this number. */
#define FS_FINISH (-1)

#define FS_MAX(a, b) ((a) > (b) ? (a) : (b))
#define FS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define FS_EACH_HOP(hop, place) \
	for (int hop = fs_place[place].first_hop; hop < fs_place[(place) + 1].first_hop; hop++)

/* For the small functions of inner loops, since most searches run on a verifier compiled with -O0. */
#define FS_INLINE static inline __attribute__((always_inline))

/* Settings come from the environment, so that one verifier serves many runs. */
static int64_t fs_setting(const char *name, int64_t otherwise)
{
	const char *text = getenv(name);

	return text ? strtoll(text, NULL, 10) : otherwise;
}

/* Two hooks of pan.c: its memory limit in megabytes, and what it calls before a search or a replay. */
#undef MEMLIM
#define MEMLIM fs_setting("FS_MEMORY_MB", 4096)
#define C_INIT fs_init()
void fs_init(void);
