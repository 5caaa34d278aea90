// The pool of plants: pages of a header and some records. src/flora/planting/record.rs writes them.
#include "flora/constants.glsl"

uint page_start(uint page, uint page_shift) {
    return page * (HEADER_WORDS + (PLANT_WORDS << page_shift));
}

uint record_start(uint page_start, uint index) {
    return page_start + HEADER_WORDS + PLANT_WORDS * index;
}

uint plants_in_page(uint state) {
    return state & ((1u << OPAQUE_RANKS_SHIFT) - 1u);
}
