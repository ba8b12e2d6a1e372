#!/bin/sh
# Shows the newest MQTT message. Usage: sh mqtt.sh mqtt://HOST/TOPIC [display options]
url=${1:?Give the broker and the topic, as in mqtt://localhost/kitchen}
shift

# The form feed (\f) before each message makes it replace the previous message.
mosquitto_sub -L "$url" -F "$(printf '\f')%p" | luma-noritake text --font 10x14 --align centre "$@"
