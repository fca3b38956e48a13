# Three RGB LEDs go round the colour wheel, a third of a turn apart.
board sparkfun

part wheel(lamp, first, second, third) {
    set lamp to first
    forever {
        chase colour over (second, third, first) { fade lamp to colour in 2s }
    }
}

together {
    wheel(rgb1, red, green, blue)
    wheel(rgb2, green, blue, red)
    wheel(rgb3, blue, red, green)
}
