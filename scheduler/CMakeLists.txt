batsched_layer(util LINKS Threads::Threads)
batsched_layer(text LINKS fmt::fmt)
batsched_layer(model USES text util LINKS date::date-tz)

# The check must not use `timing`: it could then share a mistake with the plans that it checks.
batsched_layer(check USES model)
batsched_layer(timing USES model)
batsched_layer(search USES timing)

batsched_layer(learning USES timing)
batsched_layer(feed USES model)
batsched_layer(events USES feed learning)

batsched_layer(explain USES events)
batsched_layer(compile USES check explain)
batsched_layer(planning USES compile search)
batsched_layer(questions USES events planning)
batsched_layer(simulation USES questions)
