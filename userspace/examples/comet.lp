# A comet circles over nine LEDs. Its tail is three fades that overlap.
forever {
    chase spot over D1..D9 {
        set spot to on
        fade spot to off in 300ms in background
        wait 100ms
    }
}
