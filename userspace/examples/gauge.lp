# A battery gauge. The host gives the charge in percent: lp55ctl set d 60
board n900

forever {
    if d >= 50 {
        set rgb to green
    } else if d >= 20 {
        set rgb to yellow
    } else {
        set rgb to red
    }
    wait 1s
    set rgb to off

    # Then a blue blink for each full 20 percent.
    var left = d
    while left >= 20 {
        wait 250ms; set b to on
        wait 150ms; set b to off
        left -= 20
    }
    wait 1s
}
