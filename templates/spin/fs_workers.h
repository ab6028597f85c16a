/* What the worker processes of pan's parallel breadth-first search need. */

#ifdef BFS_PAR
#include <sys/shm.h>
static int shared_mem_id;
#if defined(__TINYC__) && defined(__x86_64__)
/* tcc lacks this builtin. */
static int __sync_bool_compare_and_swap(volatile uint32_t *place, uint32_t expected, uint32_t value)
{
	uint32_t found;

	__asm__ __volatile__("lock; cmpxchgl %2, (%1)" : "=a"(found) : "r"(place), "r"(value), "0"(expected) : "memory");
	return found == expected;
}
#endif
#endif

static void fs_init_workers(void)
{
#ifdef BFS_PAR
	/* Marked for removal now, the shared memory goes when the last worker does, however that ends. */
	if (!readtrail)
		shmctl(shared_mem_id, IPC_RMID, NULL);
#endif
}
