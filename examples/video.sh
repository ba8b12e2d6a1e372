#!/bin/sh
# Plays a video. Usage: sh video.sh FILE [display options]
file=${1:?Give a video file}
shift

# -re plays the video at its own speed. Small frames save processor time.
ffmpeg -v error -nostdin -re -i "$file" -vf scale=128:-1 -f image2pipe -c:v ppm - |
    luma-noritake show - --dither ordered "$@"
