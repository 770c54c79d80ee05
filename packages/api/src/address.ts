/** The HTTP server sets this header on each request for a page, to the address at which the page can call the routers. */
export const API_ADDRESS_HEADER = "x-slalom-api";
