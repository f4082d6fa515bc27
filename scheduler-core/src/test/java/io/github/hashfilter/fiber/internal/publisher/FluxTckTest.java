package io.github.hashfilter.fiber.internal.publisher;

import io.github.hashfilter.fiber.FiberScheduler;
import org.reactivestreams.Publisher;
import org.reactivestreams.tck.PublisherVerification;
import org.reactivestreams.tck.TestEnvironment;
import org.testng.annotations.AfterClass;

public class FluxTckTest extends PublisherVerification<Long> {
    private final FiberScheduler scheduler = FiberScheduler.parallel();

    public FluxTckTest() {
        super(new TestEnvironment(2_000, 20, 10), 300);
    }

    @AfterClass(timeOut = 10_000)
    public void close() {
        scheduler.close();
    }

    @Override
    public Publisher<Long> createPublisher(long elements) {
        return scheduler.flux(out -> {
            for (long i = 0; i < elements; i++) {
                out.emit(i);
            }
        });
    }

    @Override
    public Publisher<Long> createFailedPublisher() {
        return scheduler.flux(out -> {
            throw new IllegalStateException("expected");
        });
    }
}
