#!/bin/sh
# One task of a flowspin run. Usage: job.sh DIR FIRST, where FIRST is the task at index 0 of this array.
# The folder arrives as an argument, so no character of its name means anything to the shell or to Slurm.
task=$(($2 + SLURM_ARRAY_TASK_ID))
exec "$1/flowspin" task "$1" "$task" >> "$1/logs/task-$task.log" 2>&1
