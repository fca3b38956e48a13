# A bar of nine LEDs shows the host's progress in percent: lp55ctl set d 60
forever {
    var threshold = 11
    chase spot over D1..D9 {
        if d >= threshold { set spot to on } else { set spot to off }
        threshold += 11
    }
    wait 100ms
}
