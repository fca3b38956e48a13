# SOS in Morse code. A dash is three dots long, and so is the gap between letters.
board n900

part flash(length) {
    set rgb to white; wait length
    set rgb to off;   wait 200ms
}
part letter_s { repeat 3 { flash(200ms) }; wait 400ms }
part letter_o { repeat 3 { flash(600ms) }; wait 400ms }

forever {
    letter_s
    letter_o
    letter_s
    wait 800ms
}
