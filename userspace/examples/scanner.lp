# A spot runs to and fro over all nine LEDs.
forever {
    chase spot over D1..D9, D8..D2 {
        set spot to on
        wait 60ms
        fade spot to 127 in 62ms
        set spot to off
    }
}
