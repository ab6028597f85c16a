/* The cost in the state, and how the objective ranks costs. */

/* A cost as the objective sees it. Keys are compared by `first`, and then by `second`. */
typedef struct {
	fs_tick first;
	fs_tick second;	/* 0 unless the objective has two parts */
} fs_key;

#define FS_KEY_HAS_SECOND (FS_MAKESPAN && (FS_TOTAL || FS_TARDINESS))

/* The cost of the items that have finished. */
FS_INLINE fs_cost fs_cost_so_far(void)
{
	fs_cost cost;

	cost.makespan = now.floor.makespan;
	cost.total = now.floor.total;
#if FS_TARDINESS
	cost.tardiness = now.floor.tardiness;
#else
	cost.tardiness = 0;
#endif
	return cost;
}

static void fs_store_cost(fs_cost cost)
{
	now.floor.makespan = cost.makespan;
	now.floor.total = cost.total;
#if FS_TARDINESS
	now.floor.tardiness = cost.tardiness;
#endif
}

/* The part of a cost that counts and that later finishes add to. A makespan is no such part: they replace it. */
FS_INLINE fs_tick fs_summed_part(fs_cost cost)
{
	return FS_TOTAL ? cost.total : cost.tardiness;
}

FS_INLINE fs_key fs_key_of(fs_cost cost)
{
	fs_key key;

	if (FS_TARDINESS) {
		key.first = cost.tardiness;
		key.second = FS_KEY_HAS_SECOND ? cost.makespan : 0;
	} else {
		key.first = FS_MAKESPAN ? cost.makespan : cost.total;
		key.second = FS_KEY_HAS_SECOND ? cost.total : 0;
	}
	return key;
}

FS_INLINE int fs_key_is_below(fs_key key, fs_key limit)
{
	return key.first < limit.first || (key.first == limit.first && key.second < limit.second);
}
