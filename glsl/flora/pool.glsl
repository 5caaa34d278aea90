// The pool of plants: pages of a header and some records. src/flora/planting/record.rs writes them.

const uint HEADER_WORDS = 4u;
const uint PLANT_WORDS = 5u;

uint page_start(uint page, uint page_shift) {
    return page * (HEADER_WORDS + (PLANT_WORDS << page_shift));
}

uint record_start(uint page_start, uint index) {
    return page_start + HEADER_WORDS + PLANT_WORDS * index;
}
