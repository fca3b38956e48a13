# A strong beat, a weaker one, and a rest: sixty to the minute.
board n900

part beat(strength, decay) {
    fade r to strength in 125ms
    fade r to off in decay eased out
}

forever {
    beat(100%, 260ms)
    beat(55%, 280ms)
    wait 210ms
}
