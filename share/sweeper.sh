# Usage: sh sweeper.sh FOLDER
# Waits until its input closes, as it does when the program that started it dies. It then ends the
# solver whose process id is the last line of the input, and removes the solver's folder.
solver=
while read -r line; do solver=$line; done
if [ -n "$solver" ]; then kill "$solver"; fi
# A solver that is ending may write one more file.
rm -rf -- "$1" || { sleep 1 && rm -rf -- "$1"; }
