displayName: Return Authentication-Info
type: middleware
import: quintet/proof
summary: Moves the header Authentication-Info from the request to the response.
testData: {}
