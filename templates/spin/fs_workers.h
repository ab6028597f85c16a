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

#include <sys/time.h>

/* How often a worker looks whether the first process is still there. */
#define FS_ORPHAN_CHECK_MICROSECONDS 100000

static pid_t fs_first_process;

static void fs_end_if_orphaned(int signal_number)
{
	if (getppid() != fs_first_process)
		_exit(1);
}

/* Workers wait for the first process in a busy loop, and would do so for ever if it were killed. */
static pid_t fs_fork_worker(void)
{
	struct itimerval timer = { { 0, FS_ORPHAN_CHECK_MICROSECONDS }, { 0, FS_ORPHAN_CHECK_MICROSECONDS } };
	struct sigaction action;
	pid_t child;

	fs_first_process = getpid();
	child = fork();
	if (child != 0)
		return child;
	memset(&action, 0, sizeof action);
	action.sa_handler = fs_end_if_orphaned;
	action.sa_flags = SA_RESTART;
	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, &timer, NULL);
	return 0;
}

/* pan has no hook for a new worker, but its code for them comes after this header. */
#define fork fs_fork_worker
#endif

static void fs_init_workers(void)
{
#ifdef BFS_PAR
	/* Marked for removal now, the shared memory goes when the last worker does, however that ends. */
	if (!readtrail)
		shmctl(shared_mem_id, IPC_RMID, NULL);
#endif
}
